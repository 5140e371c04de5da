about: A target in "exports" lacks its "./".
findings:
  - severity: error
    kind: invalid-exports
    says: as "\./index\.js"
