name: pkgtest
on: [push, pull_request]
permissions:
  contents: read
jobs:
  pkgtest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with: { node-version: 24, package-manager-cache: false }
      - run: npm ci
      - uses: ./node_modules/pkgtest-sandbox
