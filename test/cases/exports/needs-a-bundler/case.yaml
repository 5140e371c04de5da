about: The root imports a stylesheet.
findings:
  - severity: warning
    kind: needs-bundler
    says: style\.css
