about: The call that the README shows gives another result.
findings:
  - severity: warning
    kind: call-differs
    says: 'toHours\(\), as the README calls it, returned 48 with 1\.0\.0, and now returns 24'
