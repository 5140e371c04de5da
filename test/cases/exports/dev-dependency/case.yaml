about: The code loads a package that is only in devDependencies, from CommonJS and from an ES module.
findings:
  - severity: error
    kind: undeclared-dependency
    says: move "picocolors" to dependencies
