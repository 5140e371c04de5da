about: postinstall runs a development tool.
args: --node 22 --pkg-manager npm pnpm yarn-v1 yarn-berry bun
underEachManager: true
fixedArgs: --node 22 --pkg-manager npm
example: true
findings:
  - severity: error
    kind: install-script-failed
    says: postinstall script .* runs "git-hook-tool"
