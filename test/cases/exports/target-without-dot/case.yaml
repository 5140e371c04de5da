about: A target in "exports" lacks its "./".
example: true
findings:
  - severity: error
    kind: invalid-exports
    says: as "\./index\.js"
