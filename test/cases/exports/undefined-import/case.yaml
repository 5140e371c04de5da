about: The code imports a "#" name that "imports" does not have.
findings:
  - severity: error
    kind: invalid-exports
    says: "#helper"
