node: [18, 22]
packageManagers: [npm, yarn-berry]
checks:
  ignore: ["./ignored"]
entries:
  - node: [22]
    packageManagers: [npm]
    moduleTypes: [commonjs]
    fileTests: { testMatch: "checks/*.cjs" }
