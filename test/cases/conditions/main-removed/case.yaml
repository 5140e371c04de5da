about: A minor release leaves nothing for tools that do not read "exports".
findings:
  - severity: warning
    kind: needs-exports
    says: 'no longer has a "main"'
