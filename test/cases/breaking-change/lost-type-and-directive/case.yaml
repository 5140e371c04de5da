about: A minor release loses a type and its directive, and adds an exports map.
findings:
  - severity: warning
    kind: breaking-change
    says: declarations no longer export Options
  - severity: error
    kind: breaking-change
    says: no longer starts with "use client"
  - severity: warning
    kind: breaking-change
    says: map hides "sample-pkg/dist/browser\.js"
