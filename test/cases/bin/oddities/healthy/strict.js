#!/usr/bin/env node
require("util").parseArgs({ options: {} });
