about: The bundle builds, and throws in a real browser.
args: --node 22 --pkg-manager bun --consumer none chromium
isSlow: true
findings:
  - severity: error
    kind: breaks-consumer
    says: 'Chromium cannot load.*global is not defined'
