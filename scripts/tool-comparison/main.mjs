// Prints a table of which tool catches which broken release. The other tools run a package's code, so they run in pkgtest's sandbox.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { InvalidArgumentError, program } from "commander";
import { parse } from "yaml";

const CLI = fileURLToPath(new URL("../../dist/pkgtest.js", import.meta.url));
const TOOLS = { publint: "0.3.25", "@arethetypeswrong/cli": "0.18.5", "midnight-smoker": "8.0.0", corepack: "0.34.7" };

program
  .name("scripts/compare-tools")
  .argument("[releases...]", "each as name@broken,fixed; by default, those of releases.yaml", (text, earlier = []) => [
    ...earlier,
    pairOf(text),
  ])
  .option("--peer <tarball>", "@hanseltime/pkgtest, where your registry does not have it")
  .parse();
const [named] = program.processedArgs;
const pairs =
  named.length > 0 ? named : parse(fs.readFileSync(new URL("releases.yaml", import.meta.url), "utf8")).map(pairOf);

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "pkgtest-tools-"));
process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));

const ofOthers = othersErrors(pairs.flat(), program.opts().peer);
const errors = Object.fromEntries(pairs.flat().map((spec) => [spec, { pkgtest: ownErrors(spec), ...ofOthers[spec] }]));
const tools = Object.keys(errors[pairs[0][0]]);
const catches = ([broken, fixed], tool) => errors[broken][tool].some((error) => !errors[fixed][tool].includes(error));
const row = (cells) => console.log(`| ${cells.join(" | ")} |`);
row(["Broken release", "Fixed in", ...tools]);
row(["-", "-", ...tools.map(() => "-")]);
for (const pair of pairs)
  row([pair[0], pair[1].split("@").at(-1), ...tools.map((tool) => (catches(pair, tool) ? "Yes" : "No"))]);
row([`Of ${pairs.length}`, "", ...tools.map((tool) => pairs.filter((pair) => catches(pair, tool)).length)]);

function pairOf(text) {
  const [, name, ...versions] = /^(.+)@(.+),(.+)$/.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Write it as name@broken,fixed.");
  return versions.map((version) => `${name}@${version}`);
}

function pkgtest(cwd, ...args) {
  return spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: "utf8", maxBuffer: 2 ** 30 });
}

function ownErrors(spec) {
  const cwd = fs.mkdtempSync(path.join(folder, "own-"));
  const { status, stdout, stderr } = pkgtest(cwd, "--package", spec, "--reporter", "json");
  if (status !== 0 && status !== 44) throw new Error(`pkgtest gave no verdict on ${spec}:\n${stderr}`);
  const found = JSON.parse(stdout).findings.filter(({ severity }) => severity === "error");
  console.error(spec, "pkgtest", JSON.stringify(found.map(({ message }) => message)));
  return found.map(({ fingerprint }) => fingerprint);
}

/** By release, the errors of each tool. */
function othersErrors(specs, peer) {
  const cwd = fs.mkdtempSync(path.join(folder, "others-"));
  const config = {
    node: [22],
    packageManagers: ["npm"],
    installScripts: true,
    additionalDependencies: { ...TOOLS, "@hanseltime/pkgtest": peer ? "file:peer.tgz" : "1.3.0" },
    additionalFiles: ["in-sandbox.mjs", ...(peer ? ["peer.tgz"] : [])],
    sandbox: { limits: { memory: "6g" } },
  };
  fs.writeFileSync(`${cwd}/pkgtest.yaml`, JSON.stringify(config));
  fs.writeFileSync(`${cwd}/package.json`, JSON.stringify({ name: "other-tools", version: "1.0.0", files: [] }));
  fs.copyFileSync(new URL("in-sandbox.mjs", import.meta.url), `${cwd}/in-sandbox.mjs`);
  if (peer) fs.copyFileSync(peer, `${cwd}/peer.tgz`);
  const { status, stdout, stderr } = pkgtest(cwd, "exec", "--", "node", "in-sandbox.mjs", ...specs);
  if (status !== 0) throw new Error(`The other tools could not be run:\n${stdout}${stderr}`);
  console.error(stdout);
  return Object.fromEntries(stdout.trim().split("\n").map(JSON.parse));
}
