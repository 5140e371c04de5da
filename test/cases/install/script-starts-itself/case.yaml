about: An install script starts itself until its forks are refused, and then waits.
args: --node 22 --pkg-manager npm --install-only
findings:
  - severity: error
    kind: limit-exceeded
    says: the postinstall script went past the sandbox's pids limit
