about: A patch packs four megabytes of a build's state.
random:
  state/build.bin:
    before: ""
    bytes: 2100000
findings:
  - severity: warning
    kind: size-jump
    says: most of it in state/ \(4.*state/build\.bin
