// Each measure gives rows: what was measured, pkgtest's figure, and where there is a target, the rival's and the limit.

import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { manyPods } from "./many-pods/measure.mjs";
import { folderWith, race, time } from "./timing.mjs";

const BARE = [process.execPath, fileURLToPath(new URL("../../dist/pkgtest.js", import.meta.url))];
const PKGTEST = [...BARE, "--no-reuse"];
const WORKLOAD = fileURLToPath(new URL("workload", import.meta.url));
const WORKLOAD_RUN = [...PKGTEST, "--node", "20", "-p", "2"];
const WITHOUT_CALLS = ["--no-test-type", "calls", "readme", "references", "plugins"];
const ONLY_LOADS = ["--test-type", "exports", "--compare", "none"];
/** Without the last release, every failure of an old compiler would be news, and start a search that a whole run leaves out. */
const LOADS_AND_TYPES = ["--test-type", "exports", "types"];
const TINY = { "package.json": { name: "tiny", version: "1.0.0" }, "index.js": "exports.answer = 42;\n" };
const MOST_MEGABYTES = 300;
const LINTERS = "publint and attw";
/** The exit codes of a run that came to a verdict, good or bad. */
const VERDICTS = { pkgtest: [0, 44], linter: [0, 1] };

export const REAL_PACKAGES = ["commander@14.0.3", "ky@2.2.0", "zod@4.1.12", "hono@5.0.3", "valibot@1.6.0"];

const LARGE_PACKAGES = ["type-fest@6.0.3", "date-fns@4.4.0"];

const inShell = (command, folder) => time(["sh", "-ec", command], folder);
const changed = (folder, file) => {
  fs.appendFileSync(`${folder}/${file}`, `// ${crypto.randomUUID()}\n`);
  return folder;
};
const versus = (name, ours, rival, rivalName, most) => ({
  name,
  ours: ours.seconds,
  rival: rival?.seconds,
  rivalName,
  most,
});
const memory = (name, { megabytes }) => ({ name, megabytes, most: MOST_MEGABYTES });

/** Gives a tarball or a folder to each linter in turn, and adds up their times. */
async function lint(linters, target, folder) {
  const total = { seconds: 0, cpuSeconds: 0 };
  for (const linter of linters) {
    const times = await time(["sh", "-c", `${linter} "$1"`, "sh", target], folder, { expected: VERDICTS.linter });
    for (const key of Object.keys(total)) total[key] += times[key];
  }
  return total;
}

/** The geometric mean of the rows' ratios, and the worst of them. */
function summaryOf(name, rows) {
  const ratios = rows.map(({ ours, rival }) => ours / rival);
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  return { name, mean, worst: Math.max(...ratios) };
}

export const MEASURES = {
  async real({ linters, packages, rounds, parts }, most = { each: 8, mean: 5 }) {
    const rows = { wall: [], CPU: [] };
    const ofParts = { loads: [], types: [], calls: [] };
    for (const spec of packages) {
      const folder = folderWith();
      await time(["npm", "pack", "--ignore-scripts", spec], folder);
      const tarball = `./${fs.readdirSync(folder)[0]}`;
      const run = (flags) => time([...PKGTEST, "--package", tarball, ...flags], folder, { expected: VERDICTS.pkgtest });
      const { ours, theirs, uncalled, loads, types } = await race(
        rounds ?? 3,
        { ours: () => run([]), ...(linters && { theirs: () => lint(linters, tarball, folder) }) },
        parts && {
          uncalled: () => run(WITHOUT_CALLS),
          loads: () => run(ONLY_LOADS),
          types: () => run(LOADS_AND_TYPES),
        },
      );
      if (parts) {
        ofParts.loads.push(versus(`${spec}, only installs and loads`, loads, theirs, LINTERS));
        ofParts.types.push(versus(`${spec}, those and the types`, types, theirs, LINTERS));
        ofParts.calls.push({
          name: `${spec}, CPU with calls`,
          ours: ours.cpuSeconds,
          rival: uncalled.cpuSeconds,
          rivalName: "without",
        });
      }
      rows.wall.push(versus(`${spec}, wall`, ours, theirs, LINTERS, most.each));
      rows.CPU.push({ name: `${spec}, CPU`, ours: ours.cpuSeconds, rival: theirs?.cpuSeconds, rivalName: LINTERS });
    }
    const all = Object.entries(rows).flatMap(([clock, list]) =>
      linters && most.mean
        ? [...list, { ...summaryOf(`Real packages, ${clock}`, list), most: clock === "wall" ? most.mean : undefined }]
        : list,
    );
    if (!parts) return all;
    return [
      ...all,
      ...ofParts.loads,
      ...(linters ? [summaryOf("Only installs and loads", ofParts.loads)] : []),
      ...ofParts.types,
      ...(linters ? [summaryOf("Those and the types", ofParts.types)] : []),
      ...ofParts.calls.map((row) => ({ ...row, most: 1.25 })),
    ];
  },

  large: ({ linters, rounds }) =>
    MEASURES.real({ linters, packages: LARGE_PACKAGES, rounds: rounds ?? 1 }, { each: 10 }),

  async workload({ peer, rounds }) {
    const [ours, theirs] = [folderWith({}, WORKLOAD), folderWith({}, WORKLOAD)];
    // The peer links the package's folder, so its dependencies must be installed there.
    if (peer) await time(["npm", "install", "--no-package-lock"], theirs);
    const times = await race(rounds ?? 3, {
      pkgtest: () => time(WORKLOAD_RUN, ours),
      ...(peer && { peer: () => inShell(`${peer} -p 2`, theirs) }),
    });
    return [versus("The workload, warm", times.pkgtest, times.peer, "the peer", 0.25)];
  },

  async one({ rounds }) {
    const folder = folderWith({ ...TINY, "pkgtest.yaml": "node: [20]\npackageManagers: [npm]\n" });
    const byHand = (project) =>
      inShell(
        `npm pack --pack-destination "${project}"; cd "${project}"; npm install ./*.tgz; node -e 'require("tiny")'`,
        folder,
      );
    const times = await race(rounds ?? 9, {
      pkgtest: () => time(PKGTEST, folder),
      byHand: () => byHand(folderWith({ "package.json": {} })),
    });
    return [versus("One project, warm", times.pkgtest, times.byHand, "by hand", 2)];
  },

  async two({ smoker, rounds }) {
    const manifest = JSON.parse(fs.readFileSync(`${WORKLOAD}/package.json`, "utf8"));
    const config = {
      node: [20],
      packageManagers: ["npm@9.8.1", "yarn-v1@1.22.19"],
      checks: { suites: ["exports", "bin"] },
    };
    const scripts = { smoke: "node bin/span-words.cjs 1000" };
    const folder = folderWith({ "package.json": { ...manifest, scripts }, "pkgtest.config.json": config }, WORKLOAD);
    const times = await race(rounds ?? 9, {
      pkgtest: () => time(PKGTEST, folder),
      ...(smoker && { smoker: () => inShell(`${smoker} smoke --pm npm@9.8.1 --pm yarn@1.22.19`, folder) }),
    });
    return [versus("Two projects, warm", times.pkgtest, times.smoker, "midnight-smoker", 1)];
  },

  async compare({ rounds }) {
    // A small typed package from the registry. It changes in each round, and its last release stays in the cache.
    const parent = folderWith();
    await inShell("tar -xzf $(npm pack --silent --ignore-scripts picocolors@1.1.1)", parent);
    const run = (last) => time([...BARE, "--compare", last], changed(`${parent}/package`, "picocolors.js"));
    const times = await race(rounds ?? 3, { compared: () => run("1.1.0"), alone: () => run("none") });
    if (!times.compared.output.includes("against 1.1.0"))
      throw new Error("The run was not compared with picocolors 1.1.0.");
    return [
      versus("A default run, compared with the last release", times.compared, times.alone, "--compare none", 1.1),
    ];
  },

  async bare({ linters, rounds }) {
    const folder = folderWith({}, WORKLOAD);
    fs.rmSync(`${folder}/pkgtest.config.json`);
    const times = await race(rounds ?? 5, {
      changed: () => time(BARE, changed(folder, "lib/index.cjs")),
      unchanged: () => time(BARE, folder),
      ...(linters && { linters: () => lint(linters, ".", folder) }),
    });
    return [
      versus("A bare run, after a change", times.changed, times.linters, LINTERS),
      versus("A bare run, with nothing changed", times.unchanged, times.linters, LINTERS, 0.6),
    ];
  },

  async workspace() {
    const names = Array.from({ length: 20 }, (_, index) => `member-${index}`);
    // A tree: each package needs the one above it, and the last is needed by none.
    const members = names.flatMap((name, index) => [
      [
        `${name}/package.json`,
        { name, version: "1.0.0", dependencies: index > 0 ? { [names[(index - 1) >> 1]]: "1.0.0" } : {} },
      ],
      [`${name}/index.js`, TINY["index.js"]],
    ]);
    const folder = folderWith({ "package.json": { private: true, workspaces: names }, ...Object.fromEntries(members) });
    await time(BARE, folder);
    const leaf = await time(BARE, changed(folder, `${names.at(-1)}/index.js`));
    const whole = await time(PKGTEST, folder);
    return [
      versus("20 packages, one leaf changed", leaf, whole, "--no-reuse", 0.15),
      memory("Memory, 200 projects", whole),
    ];
  },

  async entries({ rounds }) {
    const withEntries = (count, isBuilt = true) => {
      const names = Array.from({ length: count }, (_, index) => `part-${index}`);
      const exports = Object.fromEntries(names.map((name) => [`./${name}`, `./${name}.js`]));
      const files = names.flatMap((name) => [
        [`${name}.js`, "export const answer = 42;\n"],
        [`${name}.d.ts`, "export declare const answer: number;\n"],
      ]);
      return folderWith({
        "package.json": { ...TINY["package.json"], type: "module", exports },
        ...(isBuilt && Object.fromEntries(files)),
      });
    };
    const [hundred, thousand, unbuilt] = [withEntries(100), withEntries(1000), withEntries(1000, false)];
    const times = await race(rounds ?? 1, {
      hundred: () => time(PKGTEST, hundred),
      thousand: () => time(PKGTEST, thousand),
      unbuilt: () => time(PKGTEST, unbuilt, { expected: [44] }),
    });
    return [
      versus("1,000 entry points", times.thousand, times.hundred, "100 entry points", 10),
      versus("1,000 entry points that were never built", times.unbuilt, times.thousand, "1,000 healthy ones", 1),
    ];
  },

  async first() {
    const folder = folderWith({}, WORKLOAD);
    fs.rmSync(`${folder}/pkgtest.config.json`);
    // Under bubblewrap the images are in the cache folder too, so this starts from nothing and removes none of the user's.
    const cold = await time([...BARE, "--engine", "bubblewrap"], folder, { env: { PKGTEST_CACHE_DIR: folderWith() } });
    return [versus("A first bare run, with no cache and no image (bubblewrap)", cold)];
  },

  async pods() {
    const { megabytes, start, tool, toolBytes, download, downloadBytes } = await manyPods(200);
    const size = (bytes) => `${(bytes / 2 ** 20).toFixed(1)} MB`;
    return [
      memory("Memory, 200 pods open", { megabytes }),
      { name: "The host's CPU to start a pod", ours: start },
      { name: `The host's CPU to send it npm, ${size(toolBytes)}`, ours: tool },
      { name: `The host's CPU to serve it a tarball of ${size(downloadBytes)}`, ours: download },
    ];
  },

  async kubernetes({ rounds }) {
    if (!process.env.PKGTEST_KUBERNETES_IMAGE_REPOSITORY)
      return [{ name: "A bare run on Kubernetes", skipped: 'it needs eval "$(scripts/cluster)"' }];
    const folder = folderWith({}, WORKLOAD);
    fs.rmSync(`${folder}/pkgtest.config.json`);
    const on = (engine) => () => time([...PKGTEST, "--engine", engine], folder);
    const times = await race(rounds ?? 3, { kubernetes: on("kubernetes"), docker: on("docker") });
    return [versus("A bare run on Kubernetes", times.kubernetes, times.docker, "Docker", 3)];
  },

  async flood() {
    const entries = [
      {
        moduleTypes: ["commonjs"],
        timeout: "10m",
        scriptTests: [{ name: "flood", script: "yes | head -c 1000000000" }],
      },
    ];
    const folder = folderWith({ ...TINY, "pkgtest.yaml": { node: [20], packageManagers: ["npm"], entries } });
    return [memory("Memory, a test that prints 1 GB", await time(PKGTEST, folder))];
  },

  async start({ rounds }) {
    const folder = folderWith({}, WORKLOAD);
    const { node, help, list } = await race(rounds ?? 21, {
      node: () => time([process.execPath, "-e", "0"], folder),
      help: () => time([...BARE, "--help"], folder),
      list: () => time([...BARE, "list"], folder),
    });
    return [
      versus("pkgtest --help", help, node, "node -e 0", 3),
      versus("pkgtest list, warm", list, node, "node -e 0", 7),
    ];
  },
};
