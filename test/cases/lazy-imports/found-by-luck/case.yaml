about: The code loads a package that only a dependency brings, and the only manager is npm.
findings:
  - severity: warning
    kind: undeclared-dependency
    says: "index.js loads \"ms\".*breaks: Yarn PnP.*only because \"debug\" brings it"
