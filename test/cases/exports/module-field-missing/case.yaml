about: '"module" names a file that is not there, and bundlers fall back on "main".'
findings:
  - severity: warning
    kind: missing-file
    says: index\.mjs, which "module" names
