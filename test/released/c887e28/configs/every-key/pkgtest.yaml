$schema: node_modules/pkgtest-sandbox/dist/schema.json
version: 1
node: [18, 20.10, 22.12.0, lts, lts/jod, latest, ">=20"]
packageManagers:
  - npm@10
  - yarn-v1
  - bun
  - { packageManager: pnpm, version: ^10.5, via: corepack, options: { installCliArgs: --strict-peer-dependencies } }
  - { packageManager: yarn-berry, alias: with node_modules, options: { yarnrc: { nodeLinker: node-modules } } }
moduleTypes: [commonjs, esm]
installScripts: true
timeout: 45s
installTimeout: 5m
additionalDependencies: { ms: ^2.0.0 }
additionalFiles: [package.json, [package.json, data]]
packageJson: { private: true }
rootDir: .
matchIgnore: ["**/helpers/**"]
locks: { folder: locks }
checks:
  suites: [exports, bin, types]
  ignore: ["./browser", needs-bundler]
entries:
  - node: all
    packageManagers: npm
    moduleTypes: esm
    installScripts: false
    timeout: 2000
    installTimeout: 60s
    additionalDependencies: { picocolors: 1.1.1 }
    additionalFiles: pkgtest.yaml
    packageJson: { description: A consumer }
    fileTests:
      testMatch: ["checks/**/*.ts"]
      runWith: [node, tsx, ts-node, bun]
      transforms:
        typescript:
          version: ^5.9
          config: { compilerOptions: { lib: [es2022] } }
          nodeTypes: { version: ^22 }
          tsx: { version: ^4 }
          tsNode: { version: ^10 }
    binTests:
      my-tool: [{ args: --version, env: { LOG: debug } }]
    scriptTests: [{ name: lint, script: "eslint ." }]
sandbox:
  image: node:{node}-alpine
  imageMirror: images.test
  setup: [apk add git]
  python: true
  env: { NODE_ENV: test }
  passEnv: [API_TOKEN]
  passFiles: [/etc/hosts]
  ports: [3000, "8080:80", { host: 9000, guest: 90 }]
  network:
    allow: ["*.example.test", "db.test:5432"]
    deny: [ads.example.test]
    installAllow: [downloads.test]
    allowPrivate: [db.test]
    allowRegistryTunnel: true
    onBlocked: fail
  limits: { memory: 4g, pids: 256, disk: 2g, cpus: 1.5, output: 2m, copyOut: 32m, connections: 64, dnsNames: 32 }
mise: { env: false }
cache:
  images: { maxSizeMB: 4096, maxAgeDays: 30 }
  downloads: { maxSizeMB: 1024, maxAgeDays: 7 }
