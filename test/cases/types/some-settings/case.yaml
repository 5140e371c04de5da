about: A dual package whose types fail only under some consumers' settings, and whose builds differ.
findings:
  - severity: warning
    kind: missing-file
    says: lacks cjs/b\.cjs
  - severity: warning
    kind: broken-types
    says: require gets CommonJS for the main entry point
  - severity: warning
    kind: broken-types
    says: 'does not compile with "target": "esnext"'
  - severity: note
    kind: broken-types
    says: no types for "\./a"
