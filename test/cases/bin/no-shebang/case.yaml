about: The bin has no shebang.
example: true
findings:
  - severity: error
    kind: broken-bin
    says: cli\.js has no shebang
