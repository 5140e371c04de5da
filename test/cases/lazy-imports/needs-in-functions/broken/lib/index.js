exports.time = () => require("ms");
exports.extra = () => require("../extra");
exports.sort = (list) => list.toSorted();
try { require("optional"); } catch {}
