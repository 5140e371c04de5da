about: A minor release drops a Node major and a major of its peer, and requires a new peer.
findings:
  - severity: error
    kind: breaking-change
    says: no longer admits Node 20
  - severity: error
    kind: breaking-change
    says: '"ms" no longer admits 1\.x'
  - severity: error
    kind: breaking-change
    says: now requires "picocolors"
