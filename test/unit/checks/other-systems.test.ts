import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { glibcNeededBy } from "../../../src/checks/other-systems/elf.js";
import { unportableNames } from "../../../src/checks/other-systems/file-names.js";
import { whyWindowsFails } from "../../../src/checks/other-systems/windows-scripts.js";

const scripts = { fix: "chmod +x cli.js", loop: "npm run loop" };

test.each([
  ["chmod +x cli.js", '"chmod"'],
  ["node a.js && rm -rf tmp", '"rm"'],
  ["chmod +x cli.js || true", '"chmod"'],
  ["NODE_ENV=production node a.js", "set a variable"],
  ["./setup.sh", "cannot start"],
  ["node a.js 2>/dev/null", "/dev/null"],
  ["node -e 'try { require(1) } catch {}'", "single quotes"],
  ["node a.js; exit 0", '";"'],
  ["npm run fix", '"chmod"'],
])("cmd.exe cannot run: %s", (script, why) => {
  expect(whyWindowsFails(script, { scripts })).toContain(why);
});

test.each([
  "node install.js",
  "node-gyp-build || node-gyp rebuild",
  "node a.js || true",
  "chmod +x cli.js || exit 0",
  "(rm -rf tmp || echo skipped) && node a.js",
  "node -e \"try{require('./a')}catch(e){}; rm || cp\"",
  "shx rm -rf tmp",
  "npm run loop",
])("cmd.exe can run: %s", (script) => {
  expect(whyWindowsFails(script, { scripts })).toBeUndefined();
});

test("names that Windows or macOS cannot hold", () => {
  const files = ["a:b.js", "lib/aux.js", "dot./x.js", "Util.js", "util.js", "auxiliary.js", "console.js", "a b.js"];
  const items = (systems) => unportableNames(files, systems).map(({ item }) => item);
  expect(items({ windows: true, macOs: true })).toEqual(["a:b.js", "lib/aux.js", "dot./x.js", "Util.js = util.js"]);
  expect(items({ windows: false, macOs: true })).toEqual(["Util.js = util.js"]);
  expect(items({ windows: false, macOs: false })).toEqual([]);
});

test.runIf(process.platform === "linux")("a program's glibc is read, and a damaged one never throws", () => {
  const program = fs.readFileSync("/bin/sh");
  const [major, minor] = glibcNeededBy(program);
  const named = [...program.toString("latin1").matchAll(/GLIBC_2\.(\d+)/g)].map(([, number]) => Number(number));
  expect([major, minor]).toEqual([2, Math.max(...named)]);
  const damage = fc.array(fc.tuple(fc.nat(program.length - 1), fc.nat(255)), { maxLength: 400 });
  const survives = (changes) => {
    const copy = Buffer.from(program);
    for (const [place, byte] of changes) copy[place % 8192] = byte;
    return [undefined, 2].includes(glibcNeededBy(copy)?.[0]);
  };
  fc.assert(fc.property(damage, survives), { seed: 1 });
});
