module.exports = () => 1;
module.exports.default = module.exports;
