about: The root newly needs a browser, which is an error since it loaded in the last release. A file that only a wildcard opens is a warning.
findings:
  - severity: warning
    kind: crash-on-load
    says: lib/part\.js throws
  - severity: error
    kind: needs-browser
    says: only with a browser
