about: The declarations are packed, and "exports" does not lead to them.
example: true
findings:
  - severity: error
    kind: broken-types
    says: types/main\.d\.ts is packed, but "exports"
fixedFindings:
  - severity: note
    kind: broken-types
    says: 'do not compile with "moduleResolution": "node10"'
