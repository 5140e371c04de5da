about: Subpaths need the root first and then more. What still fails after the root is what is reported.
findings:
  - severity: note
    kind: needs-browser
    says: '"\./widget" only with a browser.s globals.*document is not defined'
  - severity: error
    kind: crash-on-load
    says: typo is not defined
