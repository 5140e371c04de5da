exports.red = require("picocolors").red;
