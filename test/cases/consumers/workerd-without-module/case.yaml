about: A Worker gets the default build, since Wrangler does not set the "module" condition. It can import SQL as text.
args: --node 22 --pkg-manager npm --consumer none workerd
findings:
  - severity: error
    kind: breaks-consumer
    says: "workerd"
