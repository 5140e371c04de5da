about: Loading the root ends the process. Having a bin is no excuse.
findings:
  - severity: error
    kind: runs-on-load
    says: loading index\.js ends the process
