about: Many odd things that work.
findings:
  - severity: note
    kind: crash-on-load
    says: also reaches lib/for-bundlers\.js
