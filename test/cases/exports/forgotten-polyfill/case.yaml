about: One entry point of six forgets the polyfill that the others load.
example: true
findings:
  - severity: error
    kind: crash-on-load
    says: lib/e\.js.*last is not a function
