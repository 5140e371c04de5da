about: A minor release adds engines, and so rules out a Node on which the last release loads.
findings:
  - severity: error
    kind: breaking-change
    says: "no longer admits Node 18.*was not set"
fixedFindings:
  - severity: note
    kind: not-checked
    says: admits versions before Node 16, which pkgtest cannot run
