about: The map inside a file points at a source that is not packed.
findings:
  - severity: warning
    kind: broken-source-maps
    says: "the source map inside index.js points at"
