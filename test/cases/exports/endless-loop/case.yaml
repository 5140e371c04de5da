about: Loading never ends.
args: --node 22 --pkg-manager npm --mod-type commonjs --timeout 4000
findings:
  - severity: error
    kind: timeout
    says: loading index\.js timed out
