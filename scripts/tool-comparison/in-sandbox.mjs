// Prints a line of JSON for each release, with the errors that each of the other tools reports for it.
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";

const MANAGERS = { npm: "npm@10.9.2", pnpm: "pnpm@10.34.9", "yarn-v1": "yarn@1.22.22", "yarn-berry": "yarn@4.6.0" };
/** The newest that midnight-smoker 8 knows. It does not drive pnpm. */
const SMOKER_MANAGERS = ["npm@9.8.1", "yarn@1.22.19"];
/** It has a dependency, so that every manager needs the registry. */
const HEALTHY = "supports-color@7.2.0";
const PRINTED = "/tmp/printed";
const LOADED = "/tmp/loaded";

// Yarn Berry does not read npm's settings.
process.env.YARN_NPM_REGISTRY_SERVER = process.env.npm_config_registry;
process.env.YARN_UNSAFE_HTTP_WHITELIST = new URL(process.env.npm_config_registry).hostname;

const run = (cwd, ...[file, ...args]) =>
  spawnSync(file, args, { cwd, encoding: "utf8", timeout: 600_000, maxBuffer: 2 ** 28 });

const TOOLS = {
  async publint({ tarball }) {
    const { publint } = await import("publint");
    const { messages } = await publint({ pack: { tarball: new Uint8Array(fs.readFileSync(tarball)).buffer } });
    return messages.filter(({ type }) => type === "error").map(({ code, path }) => `${code} ${path.join(".")}`);
  },
  arethetypeswrong({ tarball, folder }) {
    // Through a file, since it exits before a long report has left a pipe.
    const { status } = run(folder, "sh", "-c", 'attw "$0" --format json --no-definitely-typed >../attw.json', tarball);
    const text = fs.readFileSync(path.join(folder, "../attw.json"), "utf8");
    const problems = (text && JSON.parse(text).analysis.problems) || [];
    const named = problems.map((each) => [each.kind, each.resolutionKind ?? each.resolutionOption].join(" "));
    return [...new Set(named), ...(status === 0 ? [] : ["failed"])];
  },
  "midnight-smoker"({ folder, name }) {
    run(folder, "npm", "pkg", "set", `scripts.load=${loadScript(name)}`);
    const flags = SMOKER_MANAGERS.flatMap((spec) => ["--pm", spec]);
    // A check that fails keeps it from running scripts, so each has a run of its own.
    const { stdout, stderr } = run(folder, "smoker", "--pm", SMOKER_MANAGERS[0]);
    const ofChecks = `${stdout}${stderr}`.match(/» ✖.*/g) ?? [];
    return [...ofChecks, ...failures(SMOKER_MANAGERS, () => run(folder, "smoker", "load", ...flags, "--no-checks"))];
  },
  "@hanseltime/pkgtest"({ folder, name }) {
    // It links the folder, which in an author's checkout has its dependencies.
    run(folder, "npm", "install", "--omit=dev", "--ignore-scripts", "--no-package-lock");
    const packageManagers = Object.entries(MANAGERS).map(([packageManager, spec]) => ({
      packageManager,
      alias: packageManager,
      version: spec.split("@")[1],
      options: packageManager === "yarn-berry" ? { yarnrc: { pnpEnableEsmLoader: true } } : {},
    }));
    const scriptTests = [{ name: "load", script: loadScript(name) }];
    const entries = [{ packageManagers, moduleTypes: ["commonjs"], timeout: 60_000, scriptTests }];
    if (JSON.parse(fs.readFileSync(`${folder}/package.json`, "utf8")).bin) entries[0].binTests = {};
    fs.writeFileSync(`${folder}/pkgtest.config.json`, JSON.stringify({ rootDir: ".", locks: false, entries }));
    const cli = path.resolve("node_modules/.bin/pkgtest");
    return failures(Object.values(MANAGERS), () => run(folder, "node", cli));
  },
};

for (const spec of [...Object.values(MANAGERS), ...SMOKER_MANAGERS]) giveToCorepack(spec);
// midnight-smoker has an older Corepack, which looks one folder higher.
for (const name of ["npm", "yarn"]) fs.symlinkSync(`v1/${name}`, `${process.env.COREPACK_HOME}/${name}`);
// A tool that cannot run here would otherwise seem to catch nothing.
for (const [tool, errors] of Object.entries(await errorsOf(HEALTHY))) {
  if (errors.length > 0) throw new Error(`${tool} does not pass the healthy ${HEALTHY}:\n${fs.readFileSync(PRINTED)}`);
}
for (const spec of process.argv.slice(2)) console.log(JSON.stringify([spec, await errorsOf(spec)]));

async function errorsOf(spec) {
  const { parent, tarball, folder } = unpack(spec);
  // Two of the tools pack or link the folder, and a published package cannot be built again.
  const manifest = JSON.parse(fs.readFileSync(`${folder}/package.json`, "utf8"));
  for (const script of ["prepare", "prepack", "postpack", "prepublish"]) delete manifest.scripts?.[script];
  fs.writeFileSync(`${folder}/package.json`, JSON.stringify({ ...manifest, packageManager: undefined }));
  const errors = {};
  for (const [name, tool] of Object.entries(TOOLS)) errors[name] = await tool({ tarball, folder, name: manifest.name });
  fs.rmSync(parent, { recursive: true, force: true });
  return errors;
}

function unpack(spec) {
  const parent = fs.mkdtempSync("/tmp/release-");
  const tarball = path.join(parent, run(parent, "npm", "pack", "--silent", spec).stdout.trim());
  const folder = path.join(parent, "package");
  fs.mkdirSync(folder);
  execFileSync("tar", ["-xf", tarball, "-C", folder, "--strip-components=1"]);
  return { parent, tarball, folder };
}

/** Two of the tools get their managers from Corepack, which checks a hash where a registry serves no signatures. */
function giveToCorepack(spec) {
  const isBerry = spec === MANAGERS["yarn-berry"];
  const { tarball, folder } = unpack(isBerry ? spec.replace("yarn", "@yarnpkg/cli-dist") : spec);
  const bytes = fs.readFileSync(isBerry ? `${folder}/bin/yarn.js` : tarball);
  const hash = createHash("sha512").update(bytes).digest("hex");
  execFileSync("corepack", ["install", "--global", `${spec}+sha512.${hash}`], { stdio: "pipe" });
}

/** The one test that the tools which run tests are given: it loads the package in both ways, and notes what worked. */
function loadScript(name) {
  const note = (how) =>
    `require("fs").appendFileSync("${LOADED}", process.env.npm_config_user_agent.split(" ")[0] + " ${how},")`;
  const specifier = JSON.stringify(name);
  const required = `try { require(${specifier}); ${note("require")} } catch { process.exitCode = 1 }`;
  const code = `${required}; import(${specifier}).then(() => ${note("import")})`;
  return `node -e "${code.replaceAll('"', "'")}"`;
}

/** Each load that did not work, and the run's own failure. */
function failures(managers, start) {
  fs.writeFileSync(LOADED, "");
  const { status, stdout, stderr } = start();
  fs.appendFileSync(PRINTED, stdout + stderr);
  const loaded = fs.readFileSync(LOADED, "utf8").split(",");
  const expected = managers.flatMap((spec) => ["require", "import"].map((how) => `${spec.replace("@", "/")} ${how}`));
  return [...expected.filter((each) => !loaded.includes(each)), ...(status === 0 ? [] : ["failed"])];
}
