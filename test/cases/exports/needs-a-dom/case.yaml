about: The root loads once it has a DOM.
args: --node 18 22 --pkg-manager npm
example: true
findings:
  - severity: warning
    kind: needs-browser
    says: loads the main entry point only with a browser.s globals.*document is not defined
