about: An ESLint rule expects every JSX attribute to have a value.
args: --node 22 --pkg-manager npm --test-type exports plugins
findings:
  - severity: error
    kind: broken-plugin
    says: 'the rule no-empty-title crashes in ESLint 9.*example: <input disabled />'
