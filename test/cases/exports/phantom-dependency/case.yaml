about: The code loads a package that only comes along with another.
args: --node 22 --pkg-manager npm yarn-berry
example: true
findings:
  - severity: error
    kind: undeclared-dependency
    says: 'loads "ms".*breaks: Yarn PnP, on Node 22.*works: npm, on Node 22, only because "debug" brings it along'
