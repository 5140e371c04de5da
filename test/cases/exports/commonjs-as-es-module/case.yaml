about: 'A .js file is CommonJS under "type": "module".'
example: true
findings:
  - severity: error
    kind: module-format
    says: index\.js uses CommonJS
