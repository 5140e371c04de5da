about: The range admits versions of semver that lack the file.
example: true
findings:
  - severity: error
    kind: range-too-low
    says: 'fails with semver 7\.0\.0.*at 7\.3\.0'
