#!/usr/bin/env node
import { loadPrograms } from "./load-programs.js";

await loadPrograms(process.argv[2]).pkgtest();
