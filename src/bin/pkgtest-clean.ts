#!/usr/bin/env node
import { loadPrograms } from "./load-programs.js";

await loadPrograms("clean").pkgtestClean();
