node: [22]
packageManagers: [npm]
sandbox:
  passEnv: [KEPT_PKG_TOKEN]
entries:
  - moduleTypes: [commonjs]
    scriptTests: [{ name: note, script: "echo written before it was kept > note.txt" }]
