about: ES modules import a file without its extension, and a folder.
findings:
  - severity: error
    kind: module-format
    says: imports (helper|folder) without a file extension
