import { defineConfig } from "vitest/config";

// scripts/platforms/wine sets up what these tests need, and starts them.
export default defineConfig({
  test: {
    include: ["test/platforms/wine/*.test.ts"],
    reporters: ["verbose"],
    fileParallelism: false,
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
