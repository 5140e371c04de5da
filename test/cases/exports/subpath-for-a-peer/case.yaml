about: Only a subpath needs the optional peer.
findings:
  - severity: note
    kind: needs-optional-peer
    says: '"\./time" needs "ms"'
