exports.isNew = false;
