about: "A workspace: range was left in package.json."
args: --node 22 --pkg-manager npm pnpm yarn-v1 yarn-berry bun
underEachManager: true
fixedArgs: --node 22 --pkg-manager npm
example: true
isPackedByNpm: true
findings:
  - severity: error
    kind: unpublishable-range
    says: '"ms": "workspace:\^"'
