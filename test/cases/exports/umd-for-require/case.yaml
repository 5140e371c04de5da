about: The "require" condition leads to a UMD file that Node reads as an ES module.
args: --node 18 22 --pkg-manager npm
findings:
  - severity: error
    kind: module-format
    says: gives umd\.js to require
fixedFindings:
  - severity: note
    kind: needs-exports
    says: 'has no "main"'
