about: The build for browsers imports a module of Node's.
example: true
findings:
  - severity: error
    kind: breaks-consumer
    says: 'special\.js imports.*"crypto".*breaks: esbuild.*works: Node and workerd'
