// Runs the flawed packages for real and saves their results for the unit tests of diagnosis.
// usage, after a build and with an engine up: node test/support/capture-reports.mjs [name]...
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { createJiti } from "jiti";

const here = (file) => fileURLToPath(new URL(file, import.meta.url));
const packages = await createJiti(import.meta.url).import("./flawed-packages.ts");
const RUNS = {
  code: [packages.BROKEN_CODE, "--node 18 24"],
  types: [packages.BROKEN_TYPES, "--node 24 --pkg-manager npm pnpm yarn-berry"],
  odd: [packages.ODD_BUT_HEALTHY, "--node 18 22 --pkg-manager npm yarn-berry"],
  own: [packages.OWN_SUITES, "--node 24 --pkg-manager npm yarn-berry"],
  ...Object.fromEntries(Object.entries(packages.BROKEN_INSTALLS).map(([name, files]) => [name, [files, "--node 24"]])),
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(RUNS)) {
  const [files, flags] = RUNS[name];
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "pkgtest-capture-"));
  for (const [file, contents] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
    fs.writeFileSync(path.join(folder, file), typeof contents === "string" ? contents : JSON.stringify(contents));
  }
  const args = [
    here("../../dist/pkgtest.js"),
    ...flags.split(" "),
    "--reporter",
    "json",
    "--output-file",
    "report.json",
  ];
  spawnSync(process.execPath, args, { cwd: folder, stdio: ["ignore", "ignore", "inherit"] });
  const report = JSON.parse(fs.readFileSync(path.join(folder, "report.json"), "utf8"));
  const saved = here(`../unit/diagnose/captured/${name}.json.gz`);
  fs.mkdirSync(path.dirname(saved), { recursive: true });
  fs.writeFileSync(saved, gzipSync(JSON.stringify({ ...report, engine: undefined, findings: [] })));
  fs.rmSync(folder, { recursive: true });
}
