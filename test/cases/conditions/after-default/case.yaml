about: A condition comes after "default".
findings:
  - severity: warning
    kind: unreachable-condition
    says: '"default" comes before "development"'
