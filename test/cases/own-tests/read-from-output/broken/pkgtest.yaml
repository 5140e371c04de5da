entries:
  - moduleTypes: [commonjs]
    fileTests: { testMatch: "checks/*", runWith: [node] }
    binTests: {}
    scriptTests: [{ name: colour, script: "node -e \"require('sample-pkg').colour()\"" }]
