// Has a released pkgtest write the files that later releases must open. See README.md.
// Usage: node test/released/write.mjs <the release's dist folder> <its folder here> [steps...]
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { buffer } from "node:stream/consumers";
import tar from "tar-stream";
import { commandsIn, flagsIn } from "./help.mjs";

const [dist, out] = process.argv.slice(2, 4).map((folder) => path.resolve(folder));
const NEUTRAL = "/tmp/pkgtest-released";
/** Decoy credentials, which a secret scanner would take for real ones, and npm's cache and logs. */
const LEFT_OUT_OF_ARCHIVE = /^(home\/\.|manager\/npm\/_)/;
const state = path.join(NEUTRAL, "state/pkgtest");
const env = {
  ...process.env,
  CI: undefined,
  XDG_STATE_HOME: path.dirname(state),
  XDG_CONFIG_HOME: `${NEUTRAL}/config`,
};

function pkgtest(cwd, args, exitCode = 0) {
  const run = spawnSync(process.execPath, [path.join(dist, "pkgtest.js"), ...args], { cwd, env, encoding: "utf8" });
  if (run.status === exitCode) return run.stdout;
  throw new Error(`pkgtest ${args.join(" ")} exited with ${run.status}:\n${run.stdout}${run.stderr}`);
}

function copyOf(name) {
  const folder = path.join(NEUTRAL, path.basename(name));
  fs.cpSync(path.join(out, name), folder, { recursive: true });
  return folder;
}

function keep(from, name) {
  fs.rmSync(path.join(out, name), { recursive: true, force: true });
  fs.cpSync(from, path.join(out, name), { recursive: true });
}

function report(folder, name, args, exitCode) {
  const file = path.join(NEUTRAL, `${name}.json`);
  pkgtest(folder, [...args, "--reporter", `json=${file}`], exitCode);
  keep(file, `reports/${name}.json`);
  return file;
}

async function trimArchive(file) {
  const [whole, trimmed] = [tar.extract(), tar.pack()];
  whole.end(fs.readFileSync(file));
  for await (const entry of whole) {
    const contents = await buffer(entry);
    if (!LEFT_OUT_OF_ARCHIVE.test(entry.header.name)) trimmed.entry(entry.header, contents);
  }
  trimmed.finalize();
  fs.writeFileSync(file, await buffer(trimmed));
}

function flagsOf(command) {
  const help = pkgtest(NEUTRAL, [...command, "--help"]);
  const below = commandsIn(help).flatMap((name) => flagsOf([...command, name]));
  return [[["pkgtest", ...command].join(" "), flagsIn(help)], ...below];
}

const STEPS = {
  interface() {
    const commands = Object.fromEntries(flagsOf([]));
    fs.writeFileSync(path.join(out, "commands.json"), `${JSON.stringify(commands, null, 2)}\n`);
    keep(path.join(dist, "schema.json"), "schema.json");
    keep(path.join(dist, "types"), "api/types");
  },
  configs() {
    fs.rmSync(path.join(out, "configs/init"), { recursive: true, force: true });
    fs.mkdirSync(path.join(out, "configs/init"));
    for (const name of fs.readdirSync(path.join(out, "configs"))) {
      const folder = copyOf(`configs/${name}`);
      fs.writeFileSync(path.join(folder, "package.json"), '{ "name": "configured-pkg", "version": "1.0.0" }');
      if (name === "init") {
        pkgtest(folder, ["init"]);
        keep(path.join(folder, "pkgtest.yaml"), "configs/init/pkgtest.yaml");
      }
      fs.writeFileSync(path.join(out, "configs", name, "shown.json"), pkgtest(folder, ["config", "show", "--json"]));
    }
  },
  healthy() {
    const folder = copyOf("packages/healthy");
    fs.rmSync(path.join(folder, "lockfiles"), { recursive: true, force: true });
    report(folder, "passing", []);
    keep(path.join(folder, "lockfiles"), "packages/healthy/lockfiles");
  },
  plan() {
    const folder = copyOf("packages/broken");
    fs.writeFileSync(
      path.join(folder, "plan.json"),
      pkgtest(folder, ["list", "--json", "--node", "22", "--pkg-manager", "npm"]),
    );
    keep(path.join(folder, "plan.json"), "packages/broken/plan.json");
    report(folder, "failing", ["--plan", "plan.json", "--shard", "1/1"], 44);
  },
  shards() {
    const folder = copyOf("packages/broken");
    const shards = [1, 2].map((index) => report(folder, `shard-${index}`, ["--shard", `${index}/2`], 44));
    report(folder, "merged", ["merge", ...shards], 44);
  },
  warnings() {
    report(copyOf("packages/warnings"), "warnings", []);
  },
  async state() {
    pkgtest(copyOf("packages/trusted"), ["trust"]);
    const folder = copyOf("packages/kept");
    pkgtest(folder, ["trust"]);
    pkgtest(folder, ["--preserve"]);
    const [kept] = fs.readdirSync(path.join(state, "kept"));
    await trimArchive(path.join(state, "kept", kept, "sandbox.tar"));
    keep(state, "state");
  },
  compared() {
    const folder = copyOf("packages/compared");
    const flags = ["--compare", "./last", "--consumer", "esbuild"];
    fs.writeFileSync(path.join(folder, "plan.json"), pkgtest(folder, ["list", "--json", ...flags]));
    keep(path.join(folder, "plan.json"), "packages/compared/plan.json");
    const part = (index) => ["--plan", "plan.json", "--shard", `${index}/2`, "--fail-on", "new", "--no-reuse"];
    const shards = [1, 2].map((index) => report(folder, `shard-${index}`, part(index), 44));
    report(folder, "merged", ["merge", ...shards], 44);
  },
  downstream() {
    report(copyOf("packages/downstream"), "downstream", ["--dependent", "supports-color@7.2.0", "--no-reuse"], 44);
  },
  reused() {
    const folder = copyOf("../c887e28/packages/warnings");
    pkgtest(folder, []);
    report(folder, "reused", ["--strict"], 44);
  },
  trust() {
    pkgtest(copyOf("packages/trusted"), ["trust"]);
    keep(path.join(state, "trust"), "state/trust");
  },
};

const STEPS_OF = {
  c887e28: ["interface", "configs", "healthy", "plan", "shards", "warnings", "state"],
  b257409: ["interface", "configs", "compared", "downstream", "reused", "trust"],
};

fs.mkdirSync(NEUTRAL);
try {
  for (const step of process.argv.length > 4 ? process.argv.slice(4) : STEPS_OF[path.basename(out)])
    await STEPS[step]();
} finally {
  fs.rmSync(NEUTRAL, { recursive: true });
}
