// debug depends on ms, so only a strict layout shows that this package does not.
exports.ms = require("ms");
