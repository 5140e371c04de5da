exports.answer = 42;
//# sourceMappingURL=index.js.map
