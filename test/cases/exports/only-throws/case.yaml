about: The root does nothing but throw, and nothing else loads.
findings:
  - severity: error
    kind: crash-on-load
    says: no longer supported
