about: The types declare a default export for module.exports.
findings:
  - severity: warning
    kind: types-differ
    says: 'declare a default export'
