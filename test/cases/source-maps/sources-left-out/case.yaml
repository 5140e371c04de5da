about: A source map points at sources that are not packed.
findings:
  - severity: warning
    kind: broken-source-maps
    says: index\.js\.map points at.*src/index\.ts
