about: No published version matches a range.
args: --node 22 --pkg-manager npm pnpm yarn-v1 yarn-berry bun
underEachManager: true
fixedArgs: --node 22 --pkg-manager npm
findings:
  - severity: error
    kind: unpublishable-range
    says: '"ms": "\^99\.0\.0"'
