about: A .js file has "export", and package.json has no "type".
args: --node 18 --pkg-manager npm
findings:
  - severity: error
    kind: module-format
    says: index\.js has ES module syntax
