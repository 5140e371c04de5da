// Runs pkgtest on one package, and keeps what came of it in a folder of its own.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { execa } from "execa";

const folderOf = (out, spec) => path.join(out, spec.replace("/", "+"));

/** Undefined unless a run of this package has ended. */
export function readResult(out, spec) {
  const run = readJson(path.join(folderOf(out, spec), "run.json"));
  return run && { ...run, report: readJson(path.join(folderOf(out, spec), "report.json")) };
}

/** Tells the results of one build with one set of arguments from all others. */
export function setupId(pkgtest, args) {
  const dist = path.dirname(pkgtest);
  const hash = createHash("sha256").update(JSON.stringify(args));
  const files = fs.readdirSync(dist, { recursive: true }).filter((file) => /\.c?js$/.test(file));
  for (const file of files.sort()) hash.update(fs.readFileSync(path.join(dist, file)));
  return hash.digest("hex");
}

export async function runPackage(spec, { out, pkgtest, args, setup, timeLimit, signal }) {
  const folder = folderOf(out, spec);
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  const { exitCode, timedOut, durationMs, all } = await execa(
    process.execPath,
    [pkgtest, "--package", spec, "--reporter", "json=report.json", ...args],
    {
      cwd: folder,
      stdin: "ignore",
      all: true,
      reject: false,
      timeout: timeLimit * 1000,
      cancelSignal: signal,
      // pkgtest removes its containers on SIGTERM.
      forceKillAfterDelay: 20_000,
    },
  );
  fs.writeFileSync(path.join(folder, "output.txt"), `${all}\n`);
  if (signal.aborted) return;
  const run = { exitCode, timedOut, seconds: Math.round(durationMs / 1000), setup };
  fs.writeFileSync(path.join(folder, "run.json"), JSON.stringify(run));
}

/** A file that is missing, or was cut short, counts as not written. */
function readJson(file) {
  try {
    return JSON.parse(fs.readFileSync(file, "utf8"));
  } catch (error) {
    if (error.code === "ENOENT" || error instanceof SyntaxError) return undefined;
    throw error;
  }
}
