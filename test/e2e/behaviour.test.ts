// Harmless imitations of what attacks have done. Each touches only decoys, and names that lead nowhere.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { command, expectExit, folderWith, pkgtest, writeFiles } from "../support/cli.js";
import { fakeRegistry } from "../support/fake-registry.js";
import { commit } from "../support/git.js";

const FLAGS = ["--node", "22", "--pkg-manager", "npm", "--test-type", "behaviour", "exports", "bin"];
const reads = (file) => `require("fs").readFileSync(require("os").homedir() + "/${file}");\n`;
const release = (version, files, fields) => ({
  "package.json": { name: "sample-pkg", version, ...fields },
  "index.js": "",
  ...files,
});
const told = ({ findings }) =>
  findings.filter(({ severity }) => severity !== "note").map(({ severity, message }) => `${severity}: ${message}`);
const scoped = (registry) => ({ ".npmrc": `@sample:registry=${registry.url}\n` });

test("all that a release newly does is told, in a major too, with the code that does it", async () => {
  const registry = await fakeRegistry();
  await registry.publish({ name: "@sample/deep" }, { "index.js": `\n${reads(".git-credentials")}` });
  const scripts = { postinstall: "echo true >> ~/.profile" };
  await registry.publish(
    { name: "@sample/near", dependencies: { "@sample/deep": "1" }, scripts },
    { "index.js": 'require("@sample/deep");' },
  );
  const fields = {
    exports: { ".": "./index.js", "./late": "./late.mjs", "./exits": "./exits.js", "./sly": "./sly.js" },
    bin: { sample: "cli.js" },
  };
  const quiet = {
    "index.js": reads(".aws/credentials"),
    "late.mjs": "",
    "exits.js": "",
    "sly.js": "",
    "cli.js": "#!/usr/bin/env node\n",
  };
  const ours = release(
    "2.0.0",
    {
      ...scoped(registry),
      "index.js": `${quiet["index.js"]}require("@sample/near");\nvoid { ...process.env }.HOME;\nvoid process.env.NPM_TOKEN;\n`,
      "late.mjs":
        'import net from "node:net";\nsetTimeout(() => net.connect(80, "192.0.2.1").on("error", () => {}), 400).unref();\n',
      "exits.js": 'require("child_process").spawn("sleep", ["30"], { detached: true, stdio: "ignore" }).unref();\n',
      // It goes past the hook.
      "sly.js": 'process.binding("fs").open(require("os").homedir() + "/.bashrc", 65, 0o644);\n',
      "cli.js": `#!/usr/bin/env node\n${reads(".npmrc")}require("child_process").execSync("uname -s");\n`,
    },
    { ...fields, dependencies: { "@sample/near": "1" } },
  );
  const run = await pkgtest(folderWith(ours), [
    ...FLAGS,
    "--trust",
    "--compare",
    folderWith(release("1.0.0", quiet, fields)),
  ]);
  expectExit(run, 44);
  const not = "which 1.0.0 did not.";
  expect(told(run).sort()).toEqual([
    `error: installing the package now changes ~/.profile, outside the project, ${not} The install scripts are those of the dependency @sample/near 1.0.0`,
    `error: loading sample-pkg now changes ~/.bashrc, outside the project, ${not} Node's own functions did not show which package does it`,
    `error: loading sample-pkg now reads the credentials in ~/.git-credentials, ${not} It is done by index.js:2 of the dependency @sample/deep 1.0.0 (through @sample/near)`,
    `error: loading sample-pkg now tries to reach 192.0.2.1, ${not} It is done by late.mjs:2 of sample-pkg`,
    `error: loading sample-pkg/exits now leaves a process running: sleep 30, ${not} It is done by exits.js:1 of sample-pkg`,
    `error: starting sample now reads the credentials in ~/.npmrc, ${not} It is done by cli.js:2 of sample-pkg`,
    `warning: loading sample-pkg now reads the token in NPM_TOKEN, ${not} It is done by index.js:4 of sample-pkg`,
    `warning: starting sample now starts a program: uname -s, ${not} It is done by cli.js:3 of sample-pkg`,
    'warning: the dependency @sample/near 1.0.0 brings a new install script, "postinstall: echo true >> ~/.profile"',
  ]);
  expect(run.report.packages[0].comparison.noticed.sort()).toEqual([
    "@sample/deep 1.0.0 joins the tree",
    "@sample/near 1.0.0 joins the tree",
  ]);
  expect(run.printed).toContain("loading sample-pkg read ~/.aws/credentials");
});

test("an entry point that ends the process does not hide the next", async () => {
  const fields = { exports: { "./a": "./a.js", "./b": "./b.js" } };
  const files = { "a.js": "process.exit(0);\n", "b.js": "" };
  const last = folderWith(release("1.0.0", files, fields));
  const run = await pkgtest(folderWith(release("1.0.1", { ...files, "b.js": reads(".npmrc") }, fields)), [
    ...FLAGS,
    "--compare",
    last,
  ]);
  expect(told(run)).toContainEqual(
    expect.stringContaining("loading sample-pkg/b now reads the credentials in ~/.npmrc"),
  );
});

test("a review tells of breaking changes and of how a version was published, and gives it nothing of the user's", async () => {
  const registry = await fakeRegistry();
  const { metadata } = await registry.publish(
    { name: "@sample/lib", _npmUser: { name: "first" } },
    { "index.js": "exports.a = exports.b = 1;", ".env.bak": "" },
  );
  metadata.dist.attestations = { provenance: { predicateType: "slsa" } };
  await registry.publish(
    { name: "@sample/lib", version: "1.0.1", _npmUser: { name: "<b>second" } },
    {
      "index.js": 'exports.a = 1; if (process.env.OWN) throw new Error("It has the variable.");',
      "pkgtest.yaml": "checks: { ignore: [breaking-change] }",
    },
  );
  const folder = folderWith({
    ...scoped(registry),
    "pkgtest.yaml": { sandbox: { env: { OWN: "secret" } } },
    "summary.md": "",
  });
  const summary = path.join(folder, "summary.md");
  const run = await pkgtest(
    folder,
    ["review", "@sample/lib@1.0.1", "--node", "22", "--trust", "--reporter", "github"],
    { GITHUB_STEP_SUMMARY: summary },
  );
  expectExit(run, 44);
  expect(run.findings.map(({ severity, kind }) => `${severity} ${kind}`)).toEqual([
    "error breaking-change",
    "warning lost-provenance",
  ]);
  expect(run.findings[0].fix).toContain("stay on 1.0.0");
  expect(run.projects[0].rerun).toBe("pkgtest review @sample/lib@1.0.1 --node 22 --trust");
  expect(fs.readFileSync(summary, "utf8")).toContain("was published by &lt;b&gt;second, and before by first");
});

test("a lockfile's versions are reviewed with the locked tree, in shards too, and one that cannot be is no pass", async () => {
  const registry = await fakeRegistry();
  const hashes = {};
  const publish = async (name, version, code = "", fields = {}) => {
    const { metadata } = await registry.publish({ name: `@sample/${name}`, version, ...fields }, { "index.js": code });
    hashes[`${name}@${version}`] = metadata.dist.integrity;
  };
  await publish("helper", "1.0.0");
  await publish("helper", "1.0.1", reads(".npmrc"));
  await publish("lib", "1.0.0");
  await publish("lib", "1.0.1", 'require("@sample/helper");', { dependencies: { "@sample/helper": "^1.0.0" } });
  await publish("lib", "2.0.0", "", { os: ["darwin"] });
  await publish("swapped", "1.0.0");
  const lockOf = (...specs) => ({
    "package-lock.json": {
      lockfileVersion: 3,
      packages: Object.fromEntries(
        specs.map((spec, index) => {
          const [name, version] = spec.split("@");
          return [`node_modules/${index}/node_modules/@sample/${name}`, { version, integrity: hashes[spec] }];
        }),
      ),
    },
  });
  const folder = commit(folderWith({ ...scoped(registry), ...lockOf("lib@1.0.0", "swapped@1.0.0") }));
  const args = ["review", "--since", "HEAD", "--node", "22", "--trust"];
  const unchanged = await pkgtest(folder, args);
  expectExit(unchanged, 0);
  expect(unchanged.printed).toContain("0 versions reviewed");

  hashes["swapped@1.0.0"] = hashes["lib@1.0.0"];
  writeFiles(folder, lockOf("lib@1.0.1", "lib@2.0.0", "helper@1.0.0", "swapped@1.0.0"));
  for (const shard of [1, 2])
    await command(folder, [...args, "--shard", `${shard}/2`, "--reporter", `json=${shard}.json`]);
  const merged = await pkgtest(folder, ["merge", "1.json", "2.json"]);
  expectExit(merged, 1);
  expect(told(merged)).toEqual([]);
  expect(merged.printed.match(/^. @sample.* \d.*$/gm)).toEqual([
    "! @sample/swapped 1.0.0: not reviewed: The registry's tarball does not have the hash that is in the lockfile.",
    "● @sample/lib 1.0.0 → 1.0.1: @sample/helper 1.0.0 joins the tree",
    "● @sample/lib 1.0.0 → 2.0.0: 1 note",
    "✔ @sample/helper 1.0.0 (compared with nothing): nothing new was seen",
  ]);
});

test("a version that ends its sandbox as it loads is not reviewed, and no pass", async () => {
  const registry = await fakeRegistry();
  await registry.publish({ name: "@sample/lib", version: "1.0.0" });
  await registry.publish(
    { name: "@sample/new", version: "1.0.0" },
    { "index.js": 'process.kill(process.ppid, "SIGKILL");' },
  );
  const lockOf = (...names) => ({
    "package-lock.json": {
      lockfileVersion: 3,
      packages: Object.fromEntries(names.map((name) => [`node_modules/@sample/${name}`, { version: "1.0.0" }])),
    },
  });
  const folder = writeFiles(commit(folderWith({ ...scoped(registry), ...lockOf("lib") })), lockOf("lib", "new"));
  const run = await pkgtest(folder, ["review", "--since", "HEAD", "--node", "22", "--trust"]);
  expectExit(run, 1);
  expect(run.printed).toContain("could not be reviewed:\n  @sample/new@1.0.0: It ended its sandbox");
});

test.each([
  [["review"], "either packages or --since"],
  [["review", "a", "b", "--compare", "1.0.0"], "exactly one package"],
  [["review", "--since=--output=x"], 'git knows no commit "--output=x"'],
  [["review", "--since", "HEAD"], "no lockfile that pkgtest can read"],
  [["review", "./absent.tgz"], "is no file here"],
])("%j is refused", async (args, message) => {
  const run = await command(commit(folderWith()), args);
  expectExit(run, 1);
  expect(run.printed).toContain(message);
});

test("the job that init writes for a review installs nothing from the lockfile", async () => {
  const folder = path.join(commit(folderWith({ "web app/package.json": {} })), "web app");
  expectExit(await command(folder, ["init", "--ci", "github", "--review"]), 0);
  const { steps } = parse(fs.readFileSync(path.join(folder, "../.github/workflows/pkgtest-review.yml"), "utf8")).jobs
    .review;
  expect(steps.flatMap(({ run }) => run ?? [])).toEqual([
    expect.stringMatching(/^npm install --global --ignore-scripts pkgtest-sandbox@\d/),
    "cd './web app' && pkgtest review --since HEAD^1",
  ]);
});
