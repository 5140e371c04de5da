node: [18, 24]
entries:
  - moduleTypes: [esm]
    fileTests: { testMatch: "checks/*.mjs" }
    binTests:
      greet: [{ args: world }]
    scriptTests:
      - { name: hello, script: "greet world | grep -q 'Hello, world!'" }
