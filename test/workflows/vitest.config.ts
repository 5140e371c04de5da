import { defineConfig } from "vitest/config";

// scripts/test-workflows sets up what these tests need, and starts them.
export default defineConfig({
  test: { include: ["test/workflows/*.test.ts"], reporters: ["verbose"], fileParallelism: false, testTimeout: 900_000 },
});
