exports.answer = 42;
document.title;
