exports.packed = false;
