# The sandbox is allowed more memory than the whole machine has.
node: [22]
packageManagers: [pnpm]
timeout: 15m
installTimeout: 30m
sandbox:
  limits: { memory: 4g }
entries:
  - moduleTypes: [commonjs, esm]
    fileTests: { testMatch: "large/*.cjs" }
