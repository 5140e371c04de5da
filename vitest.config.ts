import { defineConfig } from "vitest/config";

const env = { PKGTEST_IMAGE_SOURCE: "npm" };

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { name: "unit", include: ["test/unit/**/*.test.ts"], env, testTimeout: 60_000 } },
      { test: { name: "e2e", include: ["test/e2e/**/*.test.ts"], env, testTimeout: 400_000, hookTimeout: 400_000 } },
    ],
  },
});
