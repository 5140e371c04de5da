about: The bin's file is not in the tarball.
isPackedByNpm: true
findings:
  - severity: error
    kind: broken-bin
    says: lacks cli\.js
