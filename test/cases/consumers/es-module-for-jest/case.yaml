about: The browser condition hands Jest with jsdom an ES module.
findings:
  - severity: warning
    kind: breaks-consumer
    says: 'Jest with jsdom cannot load.*index\.mjs'
