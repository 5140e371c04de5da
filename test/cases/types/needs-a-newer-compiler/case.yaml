about: A patch needs TypeScript 5.7, where the last release compiled on 5.0. The package never claimed that compiler.
args: --node 22 --pkg-manager npm --test-type exports types
findings:
  - severity: warning
    kind: broken-types
    says: 'TypeScript 5\.0; the oldest that works is TypeScript 5\.7.*TS2315'
