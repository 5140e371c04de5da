null.start();
