const inner = {};
((exports) => {
  exports.renamed = () => 1;
})(inner);
exports.parse = inner.renamed;
