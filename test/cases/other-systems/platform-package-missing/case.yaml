about: One platform's package was not published.
findings:
  - severity: warning
    kind: breaks-other-system
    says: '@esbuild/darwin-arm64@0\.0\.404'
