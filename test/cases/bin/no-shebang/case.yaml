about: The bin has no shebang.
findings:
  - severity: error
    kind: broken-bin
    says: cli\.js has no shebang
