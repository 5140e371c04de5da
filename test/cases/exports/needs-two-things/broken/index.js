globalThis.Registry = [];
