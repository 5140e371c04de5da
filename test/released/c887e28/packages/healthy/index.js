exports.minute = require("ms")("1m");
