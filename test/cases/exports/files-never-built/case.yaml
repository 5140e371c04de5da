about: An imported file, a stylesheet and all that a wildcard should reach were never built.
findings:
  - severity: error
    kind: missing-file
    says: (?=.*part\.mjs)(?=.*style\.css)(?=.*locales/\*\.js).*never built
