about: JSON is imported without its attribute.
findings:
  - severity: error
    kind: module-format
    says: data\.json
