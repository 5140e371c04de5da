about: The code loads a file that its dependency does not have.
findings:
  - severity: error
    kind: broken-dependency
    says: ms/gone\.js
