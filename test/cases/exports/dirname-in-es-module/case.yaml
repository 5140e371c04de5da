about: An ES module uses __dirname.
findings:
  - severity: error
    kind: module-format
    says: index\.mjs uses __dirname
