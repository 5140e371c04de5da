about: A minor release leaves nothing for tools that do not read "exports".
findings:
  - severity: warning
    kind: needs-exports
    says: 'has no "main".*no longer finds anything'
