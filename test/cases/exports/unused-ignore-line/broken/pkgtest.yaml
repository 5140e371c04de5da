node: [22]
packageManagers: [bun]
checks: { ignore: ["./old", "./gone"] }
