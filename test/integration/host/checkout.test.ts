import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { folderWith, ROOT } from "../../support/cli.js";

test("Git for Windows checks this repository out with LF, and sample packages as they are", () => {
  const files = {
    "scripts/test": "a\n",
    "examples/bin.cjs": "a\n",
    "test/cases/lf.js": "a\n",
    "test/cases/crlf.js": "a\r\n",
  };
  const repository = folderWith({ ...files, ".gitattributes": fs.readFileSync(path.join(ROOT, ".gitattributes")) });
  for (const args of [["init"], ["add", "."], ["checkout-index", "--all", "--prefix=out/"]])
    execFileSync("git", ["-c", "core.autocrlf=true", ...args], { cwd: repository, stdio: "pipe" });
  for (const [name, text] of Object.entries(files))
    expect(fs.readFileSync(path.join(repository, "out", name), "utf8"), name).toBe(text);
});
