about: A dual package whose types fail only under some consumers' settings, and whose builds differ.
findings:
  - severity: warning
    kind: missing-file
    says: lacks cjs/b\.cjs
  - severity: warning
    kind: broken-types
    says: the types for require.. of the main entry point describe an ES module
  - severity: warning
    kind: broken-types
    says: 'does not compile with "target": "esnext"'
  - severity: note
    kind: broken-types
    says: no types for "\./a"
  - severity: note
    kind: needs-exports
    says: 'has no "main"'
fixedFindings:
  - severity: note
    kind: needs-exports
    says: 'has no "main"'
