# pkgtest's own tarball, on the oldest and the newest Node that it supports.
node: ["20.19", latest]
checks: {}
entries:
  - packageManagers: [npm]
    moduleTypes: [esm]
    fileTests: { testMatch: "test/self/*.mjs" }
    binTests:
      pkgtest: [{ args: --version }, { args: config show }]
      pkgtest-clean: [{ args: --check }]
