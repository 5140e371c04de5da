compare: 0.9.0
pack: { in: sandbox, build: npm run build, from: dist }
apps: [{ folder: example, run: npm run build }]
dependents: [supports-color@7.2.0, { package: "git+https://git.example.test/them/tool.git#main", run: npm test }]
checks:
  suites: [exports, bin, types, consumers]
  ignore: [fault-2a141062e8, size-jump]
  consumers: [esbuild, webpack@5, jest]
  typescript: ["5.0", latest]
  moduleResolution: [node10, node16]
