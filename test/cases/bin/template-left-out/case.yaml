about: The bin catches the error of reading its own template, which was not packed.
findings:
  - severity: error
    kind: missing-file
    says: help\.txt.*left out
