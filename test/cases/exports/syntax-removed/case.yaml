about: The code uses syntax that newer Node removed.
findings:
  - severity: error
    kind: node-version
    says: index\.mjs fails on Node 22.*"assert" as "with"
