exports.home = typeof window === "undefined" ? process.cwdd() : window.location.href;
