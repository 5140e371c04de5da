exports.colour = () => require("picocolors");
exports.paint = () => globalThis.document?.body;
