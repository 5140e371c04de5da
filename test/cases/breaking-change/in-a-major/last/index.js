module.exports = require("./chunk-A1B2C3D4.js");
