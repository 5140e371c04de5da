about: The code calls a host that the sandbox does not allow.
findings:
  - severity: warning
    kind: network-blocked
    says: 'allow: \["telemetry\.test"\]'
