about: One load kills its sandbox. The other entry points and the bin are still tested.
args: --node 22 --pkg-manager npm --mod-type commonjs
findings:
  - severity: error
    kind: missing-file
    says: gone\.js
  - severity: error
    kind: crash-on-load
    says: loading stop\.js killed its sandbox
  - severity: note
    kind: not-checked
    says: did not finish while it was watched
