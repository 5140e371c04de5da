about: Under Yarn PnP on Node 22, imported CommonJS has no require.cache.
args: --node 22 --pkg-manager npm yarn-berry
findings:
  - severity: note
    kind: tool-bug
    says: require\.cache
