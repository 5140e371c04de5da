about: The build has dropped a helper. The package still loads, and one function throws.
example: true
findings:
  - severity: error
    kind: undefined-name
    says: 'index\.js uses assignKey, which is not defined, so fromPairs\(\) throws.*\npkg\.fromPairs\(.*since: new'
