module.exports = require("./chunk-E5F6A7B8.js");
