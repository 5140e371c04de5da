exports.parse = () => 1;
exports.format = () => "1";
