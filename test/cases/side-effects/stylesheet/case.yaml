about: sideEffects names the stylesheet's path in the sources, and not in the tarball.
findings:
  - severity: warning
    kind: dropped-stylesheet
    says: 'style\.css, which styled\.mjs imports'
