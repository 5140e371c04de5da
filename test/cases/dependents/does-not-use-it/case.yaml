about: The dependent does not depend on the package at all.
args: --node 22 --pkg-manager npm --dependent ms@2.1.3
findings:
  - severity: note
    kind: dependent-not-tested
    says: 'ms@2\.1\.3 says nothing.*does not install sample-pkg'
