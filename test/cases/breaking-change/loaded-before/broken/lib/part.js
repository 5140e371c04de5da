exports.answer = 42;
null.start();
