sandbox:
  limits: { memory: 300m, pids: 64 }
entries:
  - moduleTypes: [esm]
    fileTests: { testMatch: "checks/*.cjs" }
