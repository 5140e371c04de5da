about: "Three bins hide that they cannot load: by a message alone, by exit code 0, and by dropping a child's."
findings:
  - severity: error
    kind: missing-file
    says: gone\.js
  - severity: error
    kind: undeclared-dependency
    says: loads "kleur"
