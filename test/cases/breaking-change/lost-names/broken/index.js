exports.format = () => 2;
