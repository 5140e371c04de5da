about: An enum is declared, and the code does not export it.
findings:
  - severity: warning
    kind: types-differ
    says: 'declare Mode, which'
