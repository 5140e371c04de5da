about: The code calls what the oldest Node in "engines" lacks.
args: --node 18 --pkg-manager npm
findings:
  - severity: error
    kind: node-version
    says: index\.js fails on Node 18.*Node 22 has
