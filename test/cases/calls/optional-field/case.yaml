about: A patch crashes when an optional field is left out.
args: --node 22 --pkg-manager npm --no-test-type types
findings:
  - severity: error
    kind: call-throws
    says: 'format\(\), with arguments that its declarations allow, returned with 1\.0\.0, and now crashes.*\n.*format\(\{ unit: "s" \}\)'
