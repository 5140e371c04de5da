# The libraries are dev dependencies that the build bundles, so they are audited here: a user's `npm audit` cannot see them.
name: audit
on:
  push:
    branches: [main]
  pull_request:
    paths: [package-lock.json]
  schedule:
    - cron: "17 5 * * 1"
permissions:
  contents: read
jobs:
  audit:
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: "24", package-manager-cache: false }
      - run: npm audit --include=dev --audit-level=moderate
