about: CommonJS that fails only when it is imported is not saved by having been required.
findings:
  - severity: error
    kind: crash-on-load
    says: taken for the command
