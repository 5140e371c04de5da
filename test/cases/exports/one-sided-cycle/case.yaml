about: An import cycle fails only when it is entered from one side.
findings:
  - severity: error
    kind: crash-on-load
    says: Cannot access 'Base'
