const react = require("react");
exports.useName = () => react.useId();
