// Reads the packages in test/cases, and compares findings with what each expects.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { expectExit, folderWith, pkgtest, ROOT, writeFiles } from "./cli.js";
import { slowTest } from "./slow.js";

const FOLDER = path.join(ROOT, "test/cases");
const DEFAULT_ARGS = "--node 22 --pkg-manager npm";
/** npm takes longer to start than most cases take to run. */
const PACKED_BY_BUN = { "bun.lock": { lockfileVersion: 1, workspaces: { "": {} }, packages: {} } };

export const CASES = fs
  .readdirSync(FOLDER, { recursive: true })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => /^[^/]+\/[^/]+\/case\.yaml$/.test(file))
  .sort()
  .map((file) => ({ name: path.posix.dirname(file), ...parse(fs.readFileSync(path.join(FOLDER, file), "utf8")) }));

/** A case's recorded results, ready for `conclude`. */
export function observed(name) {
  return JSON.parse(fs.readFileSync(path.join(FOLDER, name, "observed.json"), "utf8"));
}

/** A temporary folder with a case's package, and any later sets of files laid over it. */
export function packageOf(name, ...sets) {
  const folder = folderWith();
  for (const set of sets) fs.cpSync(path.join(FOLDER, name, set), folder, { recursive: true });
  return folder;
}

export function expectFindings(findings, expected) {
  const left = findings.map(
    ({ severity, kind, message, fix, breaks, works, example, since }) =>
      `${severity} ${kind}: ${message} fix: ${fix} breaks: ${breaks} works: ${works} example: ${example} since: ${since}`,
  );
  const all = left.join("\n");
  for (const { severity, kind, says } of expected) {
    const index = left.findIndex((text) => text.startsWith(`${severity} ${kind}:`) && new RegExp(says).test(text));
    expect(index, `No ${severity} of the kind ${kind} says /${says}/. There are:\n${all}`).not.toBe(-1);
    left.splice(index, 1);
  }
  expect(left).toEqual([]);
}

export const exitCodeOf = (findings) => (findings.some(({ severity }) => severity === "error") ? 44 : 0);

/** Hexadecimal digits that look random, and are the same in every run. */
const randomText = (bytes) => createHash("shake256", { outputLength: bytes }).update("seed").digest("hex");

/** Defines the live tests of every `count`-th case, so that several test files can share them out. */
export function testCasesLive(index, count) {
  const own = CASES.filter((_, place) => place % count === index);
  for (const each of own) {
    const { name, args = DEFAULT_ARGS, fixedArgs, findings, fixedFindings = [], random = {}, isPackedByNpm } = each;
    const packer = isPackedByNpm ? {} : PACKED_BY_BUN;
    const has = (set) => fs.existsSync(path.join(FOLDER, name, set));
    const made = Object.entries(random).map(([file, { before, bytes }]) => [file, before + randomText(bytes)]);
    const runOn = (flags, ...sets) => {
      const compared = has("last") ? ["--compare", writeFiles(packageOf(name, "last"), packer)] : [];
      const folder = writeFiles(packageOf(name, ...sets), { ...packer, ...Object.fromEntries(made) });
      return pkgtest(folder, [...flags.split(" ").filter(Boolean), ...compared]);
    };
    test(name, async () => {
      const run = await runOn(args, has("healthy") ? "healthy" : "broken");
      for (const [, text] of made) expect(JSON.stringify(run)).not.toContain(text.slice(-30));
      if (process.env.PKGTEST_RECORD_CASES) record(name, run.report);
      expectFindings(run.findings, findings);
      expectExit(run, exitCodeOf(findings));
    });
    if (has("healthy")) continue;
    // The fixed packages of one check are much alike, so a run that leaves out slow tests has one of them.
    const ofItsCheck = CASES.filter((other) => path.dirname(other.name) === path.dirname(name));
    const first = ofItsCheck.find((other) => fs.existsSync(path.join(FOLDER, other.name, "fixed")));
    (each === first ? test : slowTest)(`${name}, once it is fixed`, async () => {
      const fixed = await runOn(fixedArgs ?? args, "broken", "fixed");
      expectFindings(fixed.findings, fixedFindings);
      expectExit(fixed, 0);
    });
  }
}

/** Keeps what diagnosis reads, with one test on each line. Printed text is left out, since nothing may depend on it. */
function record(name, { packages, projects, unfiltered }) {
  const dropped = new Set(["startMs", "durationMs", "timings", "image", "integrity", "log", "rerun", "detail"]);
  const line = (value) =>
    JSON.stringify(value, (key, item) => (dropped.has(key) ? undefined : key === "output" ? "" : item));
  const rows = projects.map(
    ({ tests, ...project }) => `${line(project).slice(0, -1)},"tests":[\n    ${tests.map(line).join(",\n    ")}]}`,
  );
  const text = `{"version":1,"unfiltered":${unfiltered === true},\n"packages":${line(packages)},\n"projects":[\n  ${rows.join(",\n  ")}]}\n`;
  fs.writeFileSync(path.join(FOLDER, name, "observed.json"), text);
}
