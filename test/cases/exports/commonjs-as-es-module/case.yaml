about: 'A .js file is CommonJS under "type": "module".'
findings:
  - severity: error
    kind: module-format
    says: index\.js uses CommonJS
