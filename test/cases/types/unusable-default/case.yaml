about: One declaration file serves both formats, so an ES module gets the default export one level down.
findings:
  - severity: warning
    kind: types-differ
    says: "default export of the main entry point cannot be used.*TS2339: Property 'success'.*import value from \"sample-pkg\"; value.success;"
