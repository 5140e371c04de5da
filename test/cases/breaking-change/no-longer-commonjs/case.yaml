about: A minor release becomes an ES module, which only newer Node can require.
findings:
  - severity: error
    kind: breaking-change
    says: require\(\) can no longer load.*before Node 20\.19
  - severity: warning
    kind: breaking-change
    says: default export that Node gives
  - severity: warning
    kind: needs-exports
    says: no longer finds anything to load
