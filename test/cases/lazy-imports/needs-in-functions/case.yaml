about: Functions need what the package lacks, and nothing calls them.
args: --node 18 --pkg-manager npm yarn-berry --no-test-type calls
findings:
  - severity: warning
    kind: may-fail-later
    says: lacks "\.\./extra" \(lib/index\.js:2\).*left out
  - severity: warning
    kind: may-fail-later
    says: toSorted \(lib/index\.js:3\), which Node 18
  - severity: warning
    kind: may-fail-later
    says: 'loads "ms" \(lib/index\.js:1\).*breaks: Yarn PnP'
  - severity: warning
    kind: may-fail-later
    says: __dirname \(lib/here\.mjs:1\)
  - severity: note
    kind: needs-exports
    says: 'has no "main"'
fixedFindings:
  - severity: note
    kind: needs-exports
    says: 'has no "main"'
