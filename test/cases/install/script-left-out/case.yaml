about: postinstall runs a file that was not packed.
args: --node 22 --pkg-manager npm pnpm yarn-v1 yarn-berry bun
underEachManager: true
fixedArgs: --node 22 --pkg-manager npm
findings:
  - severity: error
    kind: install-script-failed
    says: needs setup\.js
