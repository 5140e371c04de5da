// Runs inside a sandbox, for compare-tools.mjs: prints a line of JSON with each other tool's errors for each release.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const run = (cwd, ...[file, ...args]) =>
  spawnSync(file, args, { cwd, encoding: "utf8", timeout: 180_000, maxBuffer: 2 ** 28 });
const failure = ({ status }) => (status === 0 ? [] : ["failed"]);

const TOOLS = {
  async publint({ tarball }) {
    const { publint } = await import("publint");
    const { messages } = await publint({ pack: { tarball: new Uint8Array(fs.readFileSync(tarball)).buffer } });
    return messages.filter(({ type }) => type === "error").map(({ code }) => code);
  },
  arethetypeswrong({ tarball, folder }) {
    // Through a file, since it exits before a long report has left a pipe.
    run(folder, "sh", "-c", 'attw "$0" --format json --no-definitely-typed >../attw.json', tarball);
    const text = fs.readFileSync(path.join(folder, "../attw.json"), "utf8");
    const problems = (text && JSON.parse(text).analysis.problems) || [];
    return problems.map(
      ({ kind, resolutionKind, resolutionOption }) => `${kind} ${resolutionKind ?? resolutionOption}`,
    );
  },
  "midnight-smoker": ({ folder }) => failure(run(folder, "smoker")),
};

for (const spec of process.argv.slice(2)) {
  const parent = fs.mkdtempSync("/tmp/release-");
  const tarball = path.join(parent, run(parent, "npm", "pack", "--silent", spec).stdout.trim());
  const folder = path.join(parent, "package");
  fs.mkdirSync(folder);
  execFileSync("tar", ["-xf", tarball, "-C", folder, "--strip-components=1"]);
  // Two of the tools pack the folder again, and a published package cannot be built again.
  const manifest = JSON.parse(fs.readFileSync(`${folder}/package.json`, "utf8"));
  for (const script of ["prepare", "prepack", "postpack", "prepublish"]) delete manifest.scripts?.[script];
  fs.writeFileSync(`${folder}/package.json`, JSON.stringify(manifest));
  for (const [tool, errorsOf] of Object.entries(TOOLS)) {
    console.log(JSON.stringify({ spec, tool, found: await errorsOf({ tarball, folder, manifest }) }));
  }
  fs.rmSync(parent, { recursive: true, force: true });
}
