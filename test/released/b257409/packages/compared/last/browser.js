exports.format = () => "1";
exports.parse = () => 1;
