about: A major release may lose an export, and a renamed chunk is no change.
findings:
  - severity: note
    kind: breaking-change
    says: no longer exports parse.*changelog
