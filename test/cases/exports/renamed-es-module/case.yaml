about: The build now names its ES module index.js, and package.json still says index.mjs.
findings:
  - severity: error
    kind: missing-file
    says: "lacks dist/index.mjs.*fix: correct the path to dist/index.js, which is new"
