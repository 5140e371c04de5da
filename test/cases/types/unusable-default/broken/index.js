exports.__esModule = true;
exports.default = { success() {} };
