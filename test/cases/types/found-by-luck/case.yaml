about: The declarations import a package that only a dependency brings, and the only manager is npm.
findings:
  - severity: warning
    kind: broken-types
    says: "index.d.ts needs the types of \"yocto-queue\".*only because \"p-limit\" brings it"
