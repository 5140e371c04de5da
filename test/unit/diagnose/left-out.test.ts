import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { leftOutFiles } from "../../../src/prepare/left-out.js";
import { folderWith } from "../../support/cli.js";

async function leftOut(folder, targets, manifest = {}) {
  const found = await leftOutFiles(targets, folder, { manifest, files: ["package.json"] });
  return found.map(({ file, by }) => `${file} ${by}`);
}

test("a file on disk is put down to the rule that left it out", async () => {
  const folder = folderWith({
    ".gitignore": "# built\r\n/dist/\r\n",
    "dist/a.js": "",
    "lib/.npmignore": "*.js",
    "lib/b.js": "",
    "c.js": "",
  });
  const targets = ["dist/a", "dist/*.js", "lib/b.js", "c.js", "C.js", "gone.js"];
  expect(await leftOut(folder, targets)).toEqual([
    "c.js packer",
    "dist/*.js .gitignore",
    "dist/a.js .gitignore",
    "lib/b.js lib/.npmignore",
  ]);
  expect(await leftOut(folder, ["dist/a.js"], { files: ["lib"] })).toEqual(["dist/a.js files"]);
});

test("nothing outside the package's folder is looked at", async () => {
  const parent = folderWith({ "secret.js": "", "package/index.js": "" });
  const folder = path.join(parent, "package");
  fs.symlinkSync(parent, path.join(folder, "up"));
  const targets = ["../secret.js", path.join(parent, "secret.js"), "up/secret.js", "up/absent.js"];
  expect(await leftOut(folder, targets)).toEqual(["up/absent.js link", "up/secret.js link"]);
});
