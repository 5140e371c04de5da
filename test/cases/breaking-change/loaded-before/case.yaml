about: What is only a note or a warning by itself is an error, since it loaded in the last release.
findings:
  - severity: error
    kind: crash-on-load
    says: lib/part\.js throws
  - severity: error
    kind: needs-browser
    says: only with a browser
