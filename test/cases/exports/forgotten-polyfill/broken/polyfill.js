Array.prototype.last = function () { return this.at(-1); };
