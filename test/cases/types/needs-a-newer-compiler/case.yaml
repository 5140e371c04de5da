about: A patch needs TypeScript 5.7, where the last release compiled on 5.0.
isSlow: true
findings:
  - severity: error
    kind: broken-types
    says: 'TypeScript 5\.0; the oldest that works is TypeScript 5\.7.*TS2315'
