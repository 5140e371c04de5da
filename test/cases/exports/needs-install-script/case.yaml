about: The package works only once its postinstall script has run.
args: --node 22 --pkg-manager npm
findings:
  - severity: warning
    kind: needs-install-scripts
    says: "breaks: npm without install scripts"
