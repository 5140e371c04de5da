exports.box = () => document.createElement("div");
