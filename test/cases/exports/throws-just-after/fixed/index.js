setTimeout(() => {}, 20);
