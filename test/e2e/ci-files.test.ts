// The GitHub Action's own step, run as the runner would, and the files that `init --ci` writes.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { command, expectExit, folderWith, ROOT } from "../support/cli.js";

const read = (...names) => fs.readFileSync(path.join(...names), "utf8");
const manifest = { name: "sample-pkg", version: "1.0.0" };

test("the action annotates, writes the summary and the HTML report, and takes its input as text", () => {
  const { steps } = parse(read(ROOT, "action.yml")).runs;
  const step = steps.find(({ run }) => run);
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

test.each([
  ["github", ".github/workflows/pkgtest.yml", { "package-lock.json": {} }, "npm ci"],
  [
    "gitlab",
    ".gitlab-ci.yml",
    { "pnpm-lock.yaml": "lockfileVersion: '9.0'\n" },
    "npm install --global pnpm@10 && pnpm install",
  ],
])(
  "init --ci %s writes its file with the repository's manager, and replaces none",
  async (service, file, files, install) => {
    const folder = folderWith({ "package.json": manifest, ...files });
    expectExit(await command(folder, ["init", "--ci", service]), 0);
    expect(JSON.stringify(parse(read(folder, file)))).toContain(JSON.stringify(install));
    fs.writeFileSync(path.join(folder, file), "mine");
    expectExit(await command(folder, ["init", "--ci", service]), 1);
    expect(read(folder, file)).toBe("mine");
  },
);

test("explain prints a kind's page, and names the nearest kind for a slip", async () => {
  const folder = folderWith();
  expect((await command(folder, ["explain", "missing-file"])).stdout).toMatch(/^# missing-file[\s\S]*## Example/);
  expect((await command(folder, ["explain"])).stdout).toMatch(/^breaks-consumer +fails in a bundler/m);
  const slip = await command(folder, ["explain", "missing-files"]);
  expectExit(slip, 1);
  expect(slip.printed).toContain('Did you mean "missing-file"?');
});
