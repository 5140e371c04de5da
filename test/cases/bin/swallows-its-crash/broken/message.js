#!/usr/bin/env node
import("kleur").catch((error) => {
  console.error(error.message);
  process.exit(1);
});
