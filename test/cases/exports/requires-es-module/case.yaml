about: CommonJS requires a dependency that is only an ES module, which Node 18 cannot do.
args: --node 18 --pkg-manager npm
findings:
  - severity: error
    kind: module-format
    says: requires "escape-string-regexp"
