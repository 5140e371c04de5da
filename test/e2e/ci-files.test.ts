// The GitHub Action's own step, run as the runner would.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { folderWith, ROOT } from "../support/cli.js";

const read = (...names) => fs.readFileSync(path.join(...names), "utf8");
const manifest = { name: "sample-pkg", version: "1.0.0" };

test("the action annotates, writes the summary and the HTML report, and takes its input as text", () => {
  const { steps } = parse(read(ROOT, "action.yml")).runs;
  const step = steps.find(({ id }) => id === "pkgtest");
  for (const { uses } of steps.filter((each) => each.uses)) expect(uses).toMatch(/@[0-9a-f]{40}$/);
  expect(step.run).not.toContain("${{");
  const [folder, temp] = [
    folderWith({ "package.json": manifest, "index.js": 'require("./gone.js");' }),
    folderWith({ "summary.md": "" }),
  ];
  const runWith = (PKGTEST_ARGS) => {
    const runner = {
      GITHUB_ACTIONS: "true",
      GITHUB_ACTION_PATH: ROOT,
      RUNNER_TEMP: temp,
      GITHUB_STEP_SUMMARY: `${temp}/summary.md`,
    };
    const env = { ...process.env, ...runner, PKGTEST_ARGS };
    return spawnSync("bash", ["--noprofile", "--norc", "-eo", "pipefail", "-c", step.run], {
      cwd: folder,
      env,
      encoding: "utf8",
    });
  };
  const { status, stdout } = runWith("--node 22 --pkg-manager bun --output-file '$(touch ran) a.json'");
  expect(status, stdout).toBe(44);
  expect(stdout).toMatch(/^::error .*gone\.js/m);
  expect(read(temp, "summary.md")).toContain("gone.js");
  expect(read(folder, ".pkgtest/report.html")).toContain("gone.js");
  expect(["ran", "$(touch ran) a.json"].map((name) => fs.existsSync(path.join(folder, name)))).toEqual([false, true]);
  expect(runWith("--node '22").status).toBe(1);
});
