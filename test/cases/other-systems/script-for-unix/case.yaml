about: The install script runs chmod.
example: true
findings:
  - severity: error
    kind: breaks-other-system
    says: 'Windows has no "chmod"'
