about: A patch moves the function that require gave to a default property.
findings:
  - severity: error
    kind: breaking-change
    says: what require\(\) gives.*no longer a function
