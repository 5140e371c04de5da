exports.format = () => "1";
