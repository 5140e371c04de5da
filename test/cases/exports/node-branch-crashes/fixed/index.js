exports.home = typeof window === "undefined" ? process.cwd() : window.location.href;
