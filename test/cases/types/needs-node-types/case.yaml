about: A declaration uses Buffer, and does not reference Node's types.
findings:
  - severity: note
    kind: broken-types
    says: "index.d.ts can be compiled only with Node's types.*TS2591"
