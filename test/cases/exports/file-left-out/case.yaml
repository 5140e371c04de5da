about: An export's file is on disk, and "files" leaves it out.
example: true
isPackedByNpm: true
findings:
  - severity: error
    kind: missing-file
    says: extra\.js.*left out by "files".*add "extra.js" to "files"
