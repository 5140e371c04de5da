#!/usr/bin/env node
import("./gone.js").catch(console.error);
