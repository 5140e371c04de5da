about: The error comes from a timer, just after the load.
findings:
  - severity: error
    kind: crash-on-load
    says: index\.js.*late
