about: One fault is new, and the last release had the other.
findings:
  - severity: error
    kind: undeclared-dependency
    says: 'loads "ms".*since: new'
  - severity: error
    kind: undeclared-dependency
    says: 'loads "picocolors".*since: shipped'
