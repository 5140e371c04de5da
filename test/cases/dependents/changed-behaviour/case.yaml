about: A patch makes an argument required, and a dependent does not pass it.
args: --node 22 --pkg-manager npm --dependent supports-color@7.2.0
findings:
  - severity: error
    kind: breaks-dependent
    says: 'supports-color@7\.2\.0, which works with 4\.0\.0.*twice'
