about: The root throws by mistake, in words that sound deliberate.
findings:
  - severity: error
    kind: crash-on-load
    says: client\.js.*has been removed
