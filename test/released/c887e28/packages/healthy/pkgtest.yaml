node: [22]
locks: true
checks: true
entries:
  - packageManagers: [npm]
    moduleTypes: [commonjs]
    fileTests: { testMatch: "checks/*.cjs" }
    binTests: {}
    scriptTests: [{ name: usage, script: healthy }]
