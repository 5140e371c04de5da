about: The build left a path alias in.
findings:
  - severity: error
    kind: undeclared-dependency
    says: path alias
