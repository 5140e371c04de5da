// Follows docs/tutorial.md as a reader would: writes its files, runs its commands, and looks for what it says they print.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { folderWith, ownTarball, ROOT, writeFiles } from "../support/cli.js";
import { slowTest } from "../support/slow.js";

slowTest("the tutorial leads from a broken package to a fixed one with a CI file", () => {
  const page = fs.readFileSync(path.join(ROOT, "docs/tutorial.md"), "utf8");
  const folder = folderWith();
  // A reader's own config could do the same: two projects show all that the ten of the default matrix do.
  const settings = folderWith({ "pkgtest/pkgtest.yaml": { node: [22], packageManagers: ["npm", "yarn-berry"] } });
  const env = { ...process.env, CI: undefined, GITHUB_ACTIONS: undefined, XDG_CONFIG_HOME: settings };
  let printed = "";
  for (const [, language, file, text] of page.matchAll(/^```(\w+)(?: title="(.*)")?\n([\s\S]*?)^```/gm)) {
    if (file) writeFiles(folder, { [file]: text });
    else if (language === "text") expect(printed).toContain(text.trim());
    else {
      for (const line of text.trim().split("\n")) {
        const command = line.replace(/pkgtest-sandbox$/, ownTarball);
        const { status, stdout, stderr } = spawnSync("sh", ["-c", command], { cwd: folder, env, encoding: "utf8" });
        printed = stdout + stderr;
        expect(status, `${line}\n${printed}`).toBe(Number(/# exits with (\d+)/.exec(line)?.[1] ?? 0));
      }
    }
  }
  const workflow = fs.readFileSync(path.join(folder, ".github/workflows/pkgtest.yml"), "utf8");
  const [, action] = /uses: (\.\/.*)/.exec(workflow);
  expect(fs.existsSync(path.join(folder, action, "action.yml"))).toBe(true);
});
