globalThis.Host = {};
