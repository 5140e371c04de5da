if (!process.env.RUNNER) {
  console.error("Run this with the sample command");
  process.exit(1);
}
