about: The root cannot load without a peer that is marked optional.
findings:
  - severity: warning
    kind: needs-optional-peer
    says: 'without "ms".*breaks: npm without optional peers'
