Object.groupBy([1], (n) => n);
