about: A patch updates a dependency to a version that has dropped Node 18.
findings:
  - severity: error
    kind: dependency-needs-newer-node
    says: "admits Node 18, but lru-cache 11.0.0 needs Node 20.*breaking change.*since: new"
