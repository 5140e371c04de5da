mise: { env: true }
additionalFiles: [/etc/hosts]
sandbox:
  passEnv: [API_TOKEN]
  passFiles: [/etc/hosts]
  ports: ["8080:80"]
  network:
    allow: ["*.example.test", "db.test:5432"]
    deny: [ads.example.test]
    installAllow: [downloads.test]
    allowPrivate: [db.test]
    allowRegistryTunnel: true
