about: A name such as ./browser or ./internal excuses no syntax error and no slip.
findings:
  - severity: error
    kind: crash-on-load
    says: browser\.js.*SyntaxError
  - severity: error
    kind: crash-on-load
    says: internal\.js.*boom
