exports.element = document.createElement("div");
