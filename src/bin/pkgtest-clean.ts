#!/usr/bin/env node
import { defineClean } from "../cli/commands/clean.js";
import { main } from "../cli/main.js";

await main("pkgtest-clean", defineClean);
