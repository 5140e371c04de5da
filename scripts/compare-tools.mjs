// Counts the real broken releases that pkgtest and other tools name. It needs a build and an engine.
//
//   node scripts/compare-tools.mjs name@broken,fixed ...
//
// A tool names a release if it reports an error for it that it does not report for the fixed release. No tool is given a
// test that was written for the package. The other tools run the package's scripts, so they run in pkgtest's sandbox.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

const CLI = fileURLToPath(new URL("../dist/pkgtest.js", import.meta.url));
const pairs = process.argv.slice(2).map((text) => {
  const [, name, ...versions] = /^(.+)@(.+),(.+)$/.exec(text) ?? [];
  if (!name) throw new Error(`"${text}" is not of the form name@broken,fixed.`);
  return versions.map((version) => `${name}@${version}`);
});

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "pkgtest-tools-"));
process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
const pkgtest = (...args) =>
  spawnSync(process.execPath, [CLI, ...args], { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 30 });

/** By release, the errors of each tool. */
const errors = Object.fromEntries(pairs.flat().map((spec) => [spec, { pkgtest: ownErrors(spec) }]));
for (const { spec, tool, found } of othersErrors(pairs.flat())) errors[spec][tool] = found;

const tools = Object.keys(Object.values(errors)[0] ?? {});
const names = ([broken, fixed], tool) => errors[broken][tool].some((error) => !errors[fixed][tool].includes(error));
const row = (cells) => console.log(`| ${cells.join(" | ")} |`);
row(["Release", ...tools]);
row(["-", ...tools.map(() => "-")]);
for (const pair of pairs) row([pair[0], ...tools.map((tool) => (names(pair, tool) ? "Yes" : "No"))]);
row([`Of ${pairs.length}`, ...tools.map((tool) => pairs.filter((pair) => names(pair, tool)).length)]);

function ownErrors(spec) {
  const { status, stdout, stderr } = pkgtest("--package", spec, "--compare", "none", "--reporter", "json");
  if (status !== 0 && status !== 44) throw new Error(`pkgtest gave no verdict on ${spec}:\n${stderr}`);
  return JSON.parse(stdout).findings.flatMap(({ severity, fingerprint }) => (severity === "error" ? fingerprint : []));
}

function othersErrors(specs) {
  const config = {
    node: [22],
    packageManagers: ["npm"],
    installScripts: true,
    additionalDependencies: { publint: "0.3.25", "@arethetypeswrong/cli": "0.18.5", "midnight-smoker": "8.0.0" },
    additionalFiles: ["other-tools.mjs"],
    sandbox: { limits: { memory: "4g" } },
  };
  fs.writeFileSync(`${folder}/pkgtest.yaml`, JSON.stringify(config));
  fs.writeFileSync(`${folder}/package.json`, JSON.stringify({ name: "other-tools", version: "1.0.0", files: [] }));
  fs.copyFileSync(new URL("other-tools.mjs", import.meta.url), `${folder}/other-tools.mjs`);
  const { status, stdout, stderr } = pkgtest("exec", "--", "node", "other-tools.mjs", ...specs);
  if (status !== 0) throw new Error(`The other tools could not be run:\n${stdout}${stderr}`);
  return stdout.trim().split("\n").map(JSON.parse);
}
