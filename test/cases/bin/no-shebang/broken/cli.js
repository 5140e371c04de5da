console.log("usage");
