# Nothing here installs your dependencies: they are what is being reviewed.
name: pkgtest review
on: pull_request
permissions:
  contents: read
jobs:
  review:
    if: startsWith(github.head_ref, 'dependabot/npm_and_yarn/') || startsWith(github.head_ref, 'renovate/')
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false, fetch-depth: 2 }
      - uses: actions/setup-node@v6
        with: { node-version: 24, package-manager-cache: false }
      - run: npm install --global --ignore-scripts pkgtest-sandbox
      # The checkout is the pull request merged into its base, which is its first parent.
      - run: pkgtest review --since HEAD^1
