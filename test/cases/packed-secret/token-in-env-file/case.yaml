about: An .env file with a real token is packed. The same kind of token in a test's fixture is only a note.
random:
  .env.production:
    before: NPM_TOKEN=npm_
    bytes: 18
  test/fixtures/token.txt:
    before: ghp_
    bytes: 18
isPackedByNpm: true
findings:
  - severity: error
    kind: packed-secret
    says: \.env\.production is in the tarball, and holds an npm token on line 1
  - severity: note
    kind: packed-secret
    says: test/fixtures/token\.txt
