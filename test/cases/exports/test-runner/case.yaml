about: The root refuses to load outside a file that the package's own command runs.
findings:
  - severity: warning
    kind: other-runtime
    says: own command
