about: The user says that a package which reads files is for webpack and Vite.
args: --node 22 --pkg-manager npm --consumer webpack vite
findings:
  - severity: error
    kind: breaks-consumer
    says: 'index\.js imports.*breaks: webpack .* and Vite'
