sandbox:
  limits: { pids: 100 }
