about: The package works with current tools, and promises nothing to older ones.
findings:
  - severity: note
    kind: needs-exports
    says: 'has no "main"'
  - severity: note
    kind: broken-types
    says: 'do not compile with "moduleResolution": "node10".*works: nodenext, bundler, node16, TypeScript 5\.0'
  - severity: note
    kind: types-differ
    says: 'describe CommonJS, but the code is an ES module'
