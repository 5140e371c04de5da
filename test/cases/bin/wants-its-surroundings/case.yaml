about: Three bins want their standard input, a variable and a terminal before they look at --help.
findings:
  - severity: warning
    kind: broken-bin
    says: '"filter" starts only when it is given standard input'
  - severity: warning
    kind: broken-bin
    says: '"deploy" starts only when DEPLOY_URL is set'
  - severity: warning
    kind: broken-bin
    says: '"screen" starts only in a terminal'
