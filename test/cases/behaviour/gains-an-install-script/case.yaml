about: A patch gains an install script.
args: --node 22 --pkg-manager npm --test-type behaviour exports
findings:
  - severity: warning
    kind: new-install-script
    says: 'postinstall: echo Thank you'
