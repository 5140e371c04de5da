exports.later = () => require("never-declared");
