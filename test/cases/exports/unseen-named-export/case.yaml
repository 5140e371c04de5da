about: An ES module imports a name that Node cannot see in CommonJS.
findings:
  - severity: error
    kind: module-format
    says: \{ answer \}
