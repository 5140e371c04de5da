about: The root lacks a DOM, and fails with one too.
findings:
  - severity: error
    kind: crash-on-load
    says: document is not defined
