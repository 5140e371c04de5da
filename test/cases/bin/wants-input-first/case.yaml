about: Two bins look for their input before they look at --help.
findings:
  - severity: warning
    kind: broken-bin
    says: '"config"'
  - severity: warning
    kind: broken-bin
    says: '"args"'
