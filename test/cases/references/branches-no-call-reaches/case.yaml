about: Three new branches each lack something, and no call gets into them.
findings:
  - severity: error
    kind: undefined-name
    says: 'index\.js:4 uses renderLegacy.*since: new'
  - severity: error
    kind: missing-file
    says: 'lacks page\.html, which index\.js:5 reads.*since: new'
  - severity: error
    kind: undeclared-dependency
    says: 'index\.js:6 loads "ms".*since: new'
