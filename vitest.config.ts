import { defineConfig } from "vitest/config";

// Tests look at what a run does, so only those of reuse itself turn it on.
const env = { PKGTEST_IMAGE_SOURCE: "npm", PKGTEST_REUSE: "false" };

export default defineConfig({
  test: {
    // On two cores. A test often waits for the engine or the registry.
    maxWorkers: 3,
    projects: [
      // Unit tests share workers and loaded modules, which halves their time. A test that mocks a module, or changes
      // the process and does not put it back, belongs in test/integration.
      { test: { name: "unit", include: ["test/unit/**/*.test.ts"], env, testTimeout: 60_000, isolate: false } },
      { test: { name: "integration", include: ["test/integration/**/*.test.ts"], env, testTimeout: 60_000 } },
      { test: { name: "e2e", include: ["test/e2e/**/*.test.ts"], env, testTimeout: 400_000, hookTimeout: 400_000 } },
    ],
  },
});
