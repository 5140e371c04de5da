about: The package works only once its postinstall script has run.
findings:
  - severity: warning
    kind: needs-install-scripts
    says: "breaks: npm without install scripts"
