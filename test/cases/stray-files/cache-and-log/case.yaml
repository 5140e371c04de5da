about: A build's cache and a log are packed.
isPackedByNpm: true
findings:
  - severity: warning
    kind: stray-files
    says: holds \.turbo/ and build\.log,
