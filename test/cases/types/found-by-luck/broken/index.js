exports.size = () => 0;
