about: The code reads a file that was not packed.
findings:
  - severity: error
    kind: missing-file
    says: template\.txt.*left out by "files"
