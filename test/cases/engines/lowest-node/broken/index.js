exports.answer = require("./answer.mjs").answer;
