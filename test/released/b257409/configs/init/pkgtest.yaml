# Every key is optional. `pkgtest config show` prints the settings in force.
version: 1

# By default: the oldest Node and the newest LTS that engines.node admits.
# node: [18, lts]
# packageManagers: [npm, pnpm, yarn-v1, yarn-berry, bun]

# The built-in suites load every export, start every bin and compile the types.
checks:
  ignore: []

# Your own tests run in a fresh project, and import the package by its name.
# entries:
#   - moduleTypes: [esm]
#     fileTests:
#       testMatch: "pkgtests/*.mjs"
