about: A subpath that is named for Deno uses Deno's global, and loads there.
findings:
  - severity: note
    kind: other-runtime
    says: '"\./deno".*Deno'
