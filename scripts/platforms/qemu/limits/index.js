/** Takes that much memory, and holds it for a while. */
exports.hold = (megabytes, seconds = 0) => {
  const held = Array.from({ length: megabytes / 10 }, () => Buffer.alloc(10 * 1024 * 1024, 1));
  setTimeout(() => held.length, seconds * 1000);
};
