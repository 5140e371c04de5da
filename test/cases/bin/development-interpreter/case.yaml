about: The shebang names a development tool.
findings:
  - severity: error
    kind: broken-bin
    says: asks for ts-node
