about: No version of a peer suits both the package and its dependency.
args: --node 22 --pkg-manager npm
example: true
findings:
  - severity: error
    kind: install-failed
    says: its peer dependencies conflict
