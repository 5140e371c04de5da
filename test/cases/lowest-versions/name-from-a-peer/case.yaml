about: A function calls a hook that the lowest React lacks.
findings:
  - severity: warning
    kind: range-too-low
    says: 'useId from "react".*at 18\.0\.0'
