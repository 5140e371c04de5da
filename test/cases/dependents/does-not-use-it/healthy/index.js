exports.id = 1;
