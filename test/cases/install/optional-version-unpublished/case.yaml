about: An optional dependency's version was never published, which only Yarn minds.
args: --node 22 --pkg-manager yarn-v1 yarn-berry
underEachManager: true
fixedArgs: --node 22 --pkg-manager yarn-v1 --install-only
findings:
  - severity: error
    kind: install-failed
    says: 'needs ms@\^99\.0\.0, which the registry does not have'
