exports.box = document.createElement("div");
customElements.define("x-box", class extends HTMLElement {});
document.dispatchEvent(new CustomEvent("box-ready"));
