// A user's release script. It runs in the folder of packages/compared, and prints what it learned as JSON.
import { defineConfig, runForReport } from "pkgtest-sandbox";
import type { Report, RunOptions, UserChecks } from "pkgtest-sandbox";

const checks: UserChecks = { consumers: ["webpack@5"], typescript: ["5.0"], moduleResolution: "node10" };
const config = defineConfig({ compare: "none", pack: { in: "host" }, apps: "example", dependents: "debug", checks });

const options: RunOptions = {
  compare: "./last",
  release: "minor",
  failOn: "new",
  strict: false,
  reuse: false,
  packIn: "host",
  consumers: [],
  dependents: [],
  filters: { packageManagers: ["npm"], testTypes: ["exports"] },
};
const report: Report = await runForReport(options);

console.log(
  JSON.stringify({
    config: Object.keys(config),
    exitCode: report.exitCode,
    comparedWith: report.packages[0]?.comparedWith,
    variants: report.projects.flatMap(({ variant }) => variant ?? []),
    errors: report.findings
      .filter(({ severity }) => severity === "error")
      .map(({ kind, since, fingerprint }) => `${kind} ${since} ${fingerprint}`)
      .sort(),
  }),
);
