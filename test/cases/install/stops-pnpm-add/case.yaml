about: The package has an install script that it can do without.
args: --node 22 --pkg-manager pnpm
findings:
  - severity: warning
    kind: stops-pnpm-add
    says: "ERR_PNPM_IGNORED_BUILDS.*pnpm add --allow-build=sample-pkg sample-pkg"
