about: A CommonJS shim requires the package's ES module and hides the error, and there is no "engines".
args: --node 18 22 --pkg-manager npm
findings:
  - severity: warning
    kind: module-format
    says: older Node cannot load shim\.cjs
