exports.read = require("fs").readFileSync;
