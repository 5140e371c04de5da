name: pkgtest
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  pkgtest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 24, package-manager-cache: false }
      - run: npm ci
      - uses: ./node_modules/pkgtest-sandbox
