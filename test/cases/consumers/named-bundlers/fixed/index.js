exports.read = (url) => fetch(url);
