exports.sort = () => {};
