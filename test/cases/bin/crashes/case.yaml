about: The bin crashes, whatever its arguments.
findings:
  - severity: error
    kind: broken-bin
    says: '"sample" crashes in cli\.js.*TypeError'
  - severity: error
    kind: broken-bin
    says: '"other" crashes in other\.js.*Unknown option in the defaults'
