#!/usr/bin/env node
import { COMMANDS } from "../cli/commands/index.js";
import { main } from "../cli/main.js";

await main("pkgtest", (program, context) => {
  for (const { register } of COMMANDS) register(program, context);
});
