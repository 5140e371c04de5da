about: A subpath that is named for Deno uses Deno's global.
findings:
  - severity: warning
    kind: other-runtime
    says: '"\./deno".*Deno'
