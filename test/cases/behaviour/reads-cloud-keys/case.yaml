about: A patch reads cloud credentials as it loads.
args: --node 22 --pkg-manager npm --test-type behaviour exports
findings:
  - severity: error
    kind: new-behaviour
    says: 'now reads the credentials in ~/\.aws/credentials.*index\.js:1 of sample-pkg'
