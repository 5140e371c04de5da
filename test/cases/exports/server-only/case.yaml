about: The root only throws, unless the react-server condition leads elsewhere.
findings:
  - severity: note
    kind: crash-on-load
    says: index\.js does nothing but throw
