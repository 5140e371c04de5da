node: [22]
packageManagers: [npm]
