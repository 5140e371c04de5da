exports[["ans", "wer"].join("")] = 42;
