try { module.exports = require("./index.mjs"); } catch { throw new Error("no renderer"); }
