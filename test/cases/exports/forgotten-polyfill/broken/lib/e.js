[1].last();
