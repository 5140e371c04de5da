about: Each subpath's declarations have a fault of their own. Under Yarn PnP, they are found alike.
args: --node 22 --pkg-manager npm yarn-berry
findings:
  - severity: error
    kind: broken-types
    says: "wrong\\.d\\.ts does not compile: TS2314"
  - severity: error
    kind: broken-types
    says: add "@types/debug" to dependencies
  - severity: error
    kind: broken-types
    says: extra/shape\.d\.ts.*left out by "files"
  - severity: error
    kind: broken-types
    says: lacks unbuilt\.d\.ts
  - severity: warning
    kind: broken-types
    says: does not list "ansi-styles"
  - severity: warning
    kind: broken-types
    says: inexact\.d\.mts lack a file extension
  - severity: note
    kind: broken-types
    says: ship untyped\.d\.ts
  - severity: note
    kind: broken-types
    says: 'do not compile with "moduleResolution": "node10"'
fixedFindings:
  - severity: note
    kind: broken-types
    says: 'do not compile with "moduleResolution": "node10"'
