about: The code reads a private key as it loads.
findings:
  - severity: error
    kind: secret-access
    says: \.ssh/id_rsa was read
