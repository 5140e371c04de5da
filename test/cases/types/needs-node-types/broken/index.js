exports.bytes = Buffer.alloc(0);
