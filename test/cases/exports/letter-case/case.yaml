about: A path is spelt in another case than the file.
findings:
  - severity: error
    kind: missing-file
    says: spell the path as Helper\.js
