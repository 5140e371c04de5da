about: Bun cannot read Yarn PnP, which is the only layout here.
args: --node 22 --pkg-manager yarn-berry
findings:
  - severity: note
    kind: not-checked
    says: 'not tried with Bun.*PnP'
