// Node 18 has no toSorted.
exports.sorted = [2, 1].toSorted();
