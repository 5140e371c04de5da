about: A bin reads a variable, and crashes by a slip that no value of it would prevent.
findings:
  - severity: error
    kind: broken-bin
    says: toUpperCase
