about: The path for Node crashes. That the path for browsers loads with a DOM is no excuse.
findings:
  - severity: error
    kind: crash-on-load
    says: cwdd
