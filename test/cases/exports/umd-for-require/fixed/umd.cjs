(function (root) { root.answer = 42; })(this || self);
