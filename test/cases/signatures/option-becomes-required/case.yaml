about: An option that two functions take becomes required.
args: --node 22 --pkg-manager npm --test-type exports signatures
findings:
  - severity: error
    kind: breaking-change
    says: 'Options\.radix is now required\nbefore: radix\?: number\nafter: +radix: number[^]*pkg\.format\(1, \{\}\);'
