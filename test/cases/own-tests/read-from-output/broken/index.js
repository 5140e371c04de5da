exports.colour = () => require("picocolors");
exports.paint = () => document.body;
