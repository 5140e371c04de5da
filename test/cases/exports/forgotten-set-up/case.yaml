about: One ES module of six relies on state that the others set in a shared module.
args: --node 18 24 --pkg-manager npm yarn-berry
findings:
  - severity: error
    kind: crash-on-load
    says: lib/e\.mjs
