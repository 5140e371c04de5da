exports.log = () => require("debug");
exports.sort = (list) => [...list].sort();
