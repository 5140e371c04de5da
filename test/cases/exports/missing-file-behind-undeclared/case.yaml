about: Under Yarn PnP an undeclared package stops the load before it gets to a missing file.
args: --node 22 --pkg-manager bun yarn-berry
fixedArgs: --node 22 --pkg-manager yarn-berry
findings:
  - severity: error
    kind: missing-file
    says: "lacks words.js"
  - severity: error
    kind: undeclared-dependency
    says: "loads \"ms\""
