if (!exports.ready) throw new Error("boom");
