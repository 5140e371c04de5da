about: The code requires an ES module, which the lowest Node that engines admits cannot do.
args: --pkg-manager npm
findings:
  - severity: warning
    kind: node-version
    says: "fails on Node 22.11.0.*first version that works is 22.12.0"
