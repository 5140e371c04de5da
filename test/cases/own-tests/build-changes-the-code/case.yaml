about: The tests import the sources, and the build has changed what the code does.
args: --node 22 --pkg-manager npm --own-tests --test-type own-tests
isPackedByNpm: true
findings:
  - severity: error
    kind: own-test-failed
    says: '"adds two numbers" failed twice against the tarball, and passed against the sources'
