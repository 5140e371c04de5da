node: [22]
packageManagers: [npm, bun]
checks:
  consumers: [none]
  ignore: [fault-1db2e67862]
