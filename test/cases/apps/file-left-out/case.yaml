about: An example app reads a file that was not packed.
args: --node 22 --test-type app
findings:
  - severity: error
    kind: missing-file
    says: 'theme\.txt.*breaks: example'
