about: A field was renamed, and the README's example reads it. The README also imports a subpath that was never there.
findings:
  - severity: error
    kind: broken-example
    says: "the README's example at README.md:3 ran with 1.0.0, and now throws: TypeError"
  - severity: warning
    kind: broken-example
    says: 'imports "sample-pkg/extra" \(README\.md:17\)'
