about: The code loads a path that a dependency does not export.
findings:
  - severity: error
    kind: invalid-exports
    says: escape-string-regexp/index\.js
