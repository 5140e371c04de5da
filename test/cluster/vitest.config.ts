import { defineConfig } from "vitest/config";

// scripts/test-cluster sets up what these tests need, and starts them.
export default defineConfig({
  test: {
    include: ["test/cluster/*.test.ts", "test/e2e/engine-contract.test.ts"],
    env: { PKGTEST_REUSE: "false", PKGTEST_TEST_CLUSTER: "1" },
    reporters: ["verbose"],
    fileParallelism: false,
    testTimeout: 400_000,
    hookTimeout: 400_000,
  },
});
