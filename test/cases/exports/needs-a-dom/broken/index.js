exports.box = document.createElement("div");
customElements.define("x-box", class extends HTMLElement {});
document.dispatchEvent(new CustomEvent("box-ready"));
new XPathEvaluator().createExpression("//x-box").evaluate(document).iterateNext();
