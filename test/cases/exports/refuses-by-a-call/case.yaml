about: One subpath calls a function that refuses to run outside browsers. Another has a browser build too, but is broken.
findings:
  - severity: warning
    kind: other-runtime
    says: '"\./flag" only under another condition.*not for servers'
  - severity: error
    kind: crash-on-load
    says: settings is not defined
