about: The code requires a file that a nested .npmignore leaves out.
isPackedByNpm: true
findings:
  - severity: error
    kind: missing-file
    says: lib/part\.js.*left out by lib/\.npmignore
