#!/usr/bin/env node
import { programs } from "./programs.js";

await programs.pkgtestClean();
