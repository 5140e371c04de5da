#!/usr/bin/env node
require("./gone.js");
