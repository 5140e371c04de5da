about: The bin was saved with Windows line ends, which Yarn 1 does not correct.
args: --node 22 --pkg-manager yarn-v1
isPackedByNpm: true
findings:
  - severity: error
    kind: broken-bin
    says: cli\.js has Windows line ends
