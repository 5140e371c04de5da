about: The bundle builds, and throws in a real browser.
args: --node 22 --pkg-manager npm --consumer none chromium
findings:
  - severity: error
    kind: breaks-consumer
    says: 'Chromium cannot load.*global is not defined'
