const inner = {};
((exports) => {
  exports.helper = () => 1;
})(inner);
exports.parse = inner.helper;
