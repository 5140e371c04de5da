// How the CLI's own process ends.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { CLI, command, expectExit, folderWith } from "../../support/cli.js";

/** Its config stands for a run that is cleaning up: it goes on for a while after the second SIGINT. */
function interruptedTwice(gapMs) {
  const config = `import { setTimeout as sleep } from "node:timers/promises";
for (const ms of [${gapMs}, 200]) {
  process.kill(process.pid, "SIGINT");
  await sleep(ms);
}
console.log("cleaned up");
export default {};`;
  const folder = folderWith({ "package.json": { name: "sample-pkg", version: "1.0.0" }, "pkgtest.config.mjs": config });
  return command(folder, ["list", "--offline"]);
}

test("a Ctrl-C that npm passes on again is one Ctrl-C, and a later one does not wait for the clean-up", async () => {
  const [echoed, repeated] = await Promise.all([interruptedTwice(10), interruptedTwice(1500)]);
  for (const run of [echoed, repeated]) expectExit(run, 130);
  expect([echoed, repeated].map(({ stdout }) => stdout.includes("cleaned up"))).toEqual([true, false]);
});

test.skipIf(!fs.existsSync("/dev/full"))("output that cannot be written is exit 1", () => {
  const full = fs.openSync("/dev/full", "w");
  const { status, stderr } = spawnSync(process.execPath, [CLI, "explain"], { stdio: ["ignore", full, "pipe"] });
  fs.closeSync(full);
  expect([status, String(stderr)]).toEqual([1, expect.stringContaining("Cannot write the output")]);
});
