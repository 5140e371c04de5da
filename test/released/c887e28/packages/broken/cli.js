// There is no #! line.
console.log("Usage: broken");
