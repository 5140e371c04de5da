about: Each runtime has a build of its own, and each fails there.
findings:
  - severity: error
    kind: breaks-consumer
    says: '^error breaks-consumer: workerd cannot load.*global scope'
  - severity: error
    kind: breaks-consumer
    says: 'Bun cannot load.*noSuchThing'
  - severity: error
    kind: breaks-consumer
    says: 'Deno cannot load.*noSuchThing'
