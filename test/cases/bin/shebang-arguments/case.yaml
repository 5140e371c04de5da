about: The shebang passes arguments without env -S.
findings:
  - severity: error
    kind: broken-bin
    says: env -S
