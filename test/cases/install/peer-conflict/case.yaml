about: No version of a peer suits both the package and its dependency.
example: true
findings:
  - severity: error
    kind: install-failed
    says: its peer dependencies conflict
