about: The bin's file is not in the tarball.
findings:
  - severity: error
    kind: broken-bin
    says: lacks cli\.js
