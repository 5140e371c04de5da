about: The user's own tests are diagnosed from what they print, and nothing excuses them.
findings:
  - severity: error
    kind: missing-file
    says: left-out\.js.*left out by "files"
  - severity: error
    kind: undeclared-dependency
    says: index\.js loads "picocolors"
  - severity: error
    kind: broken-bin
    says: cli\.js has no shebang
  - severity: error
    kind: test-failed
    says: own-tool\.cjs could not load "chai"
  - severity: error
    kind: test-failed
    says: "paint\\.cjs failed: ReferenceError: document is not defined"
  - severity: error
    kind: test-failed
    says: "wrong\\.cjs failed: AssertionError"
