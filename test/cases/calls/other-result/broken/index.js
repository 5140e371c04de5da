exports.toHours = (text) => Number.parseInt(text, 10) * 12;
