about: One line of checks.ignore matches a subpath, and one matches nothing.
args: ""
findings:
  - severity: warning
    kind: unused-ignore
    says: has "\./gone", which
