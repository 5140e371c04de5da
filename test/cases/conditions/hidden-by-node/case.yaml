about: A build for Bun comes after "node", which Bun matches too.
findings:
  - severity: warning
    kind: unreachable-condition
    says: "\"bun\" comes after \"node\" in the main entry point"
