about: The root uses Bun's global, and the package claims only Node.
findings:
  - severity: error
    kind: crash-on-load
    says: Bun is not defined
