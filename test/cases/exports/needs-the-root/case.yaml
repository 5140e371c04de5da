about: A subpath loads once the root has defined a global.
findings:
  - severity: note
    kind: crash-on-load
    says: '"\./plugin" only after the package.s root'
