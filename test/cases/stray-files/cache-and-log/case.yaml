about: A build's cache and a log are packed.
findings:
  - severity: warning
    kind: stray-files
    says: holds \.turbo/ and build\.log,
