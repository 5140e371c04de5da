import fs from "node:fs";
import path from "node:path";
import Docker from "dockerode";
import { beforeAll, describe, expect, test } from "vitest";
import { expectExit, ROOT, samplePackage } from "../../support/cli.js";
import { CLI, connectWindows, enginePort, NODE, onLinux, pkgtest, start, type, windowsFolder } from "./windows.js";

/** With what cmd.exe, a glob or a code page could trip over. */
const WORK = "C:\\Zoë's packages (new)";
const WAIT = { timeout: 300_000, interval: 250 };
const NPM_ONLY = "--node 24 --pkg-manager npm";

const sample = (parts = {}) => samplePackage({ ...parts, config: { node: [24], ...parts.config } });
const read = (file) => fs.readFileSync(onLinux(file), "utf8");
const withCrlf = (text) => text.replaceAll("\n", "\r\n");

function example(name, change = (text) => text, drive = "C:") {
  const source = path.join(ROOT, "examples", name);
  const files = fs
    .readdirSync(source, { recursive: true })
    .filter((file) => !file.startsWith(".pkgtest") && fs.statSync(path.join(source, file)).isFile())
    .map((file) => [file, change(fs.readFileSync(path.join(source, file), "utf8"))]);
  return windowsFolder(`${WORK.replace("C:", drive)}\\${name}`, Object.fromEntries(files));
}

beforeAll(connectWindows);

test("this is Windows, with its spelling of Path and its modes", async () => {
  const facts = "[process.platform, Object.keys(process.env).includes('Path'), fs.statSync('.').mode & 0o777].join()";
  const { printed } = await start(windowsFolder(WORK), [NODE, "-p", facts]).done;
  expect(printed.trim()).toBe(`win32,true,${0o666}`);
});

test("doctor finds nothing wrong", async () => {
  const run = await type(windowsFolder(WORK, sample()), "pkgtest doctor");
  expectExit(run, 0);
  expect(run.printed).toMatch(/sandbox +starts in \d+ ms, and runs Node/);
});

test("examples/greeter passes with every manager, and has its HTML report", async () => {
  const folder = example("greeter");
  const run = await pkgtest(folder, "--node 24 --reporter html");
  expectExit(run, 0);
  expect(run.projects.map(({ status }) => status)).toEqual(Array(5).fill("passed"));
  expect(new Set(run.tests.map(({ suite }) => suite))).toEqual(new Set(["install", "file", "bin", "script"]));
  expect(read(`${folder}\\.pkgtest\\report.html`)).toContain("example-greeter");
});

test("examples/undeclared-dependency fails with its finding, from another drive, and its rerun line works", async () => {
  const folder = example("undeclared-dependency", undefined, "D:");
  const here = windowsFolder("C:\\elsewhere");
  const run = await pkgtest(here, `--node 24 --pkg-manager npm yarn-berry --package "${folder}"`);
  expectExit(run, 44);
  expect(run.findings).toMatchObject([{ kind: "undeclared-dependency", message: expect.stringContaining('"ms"') }]);
  const failed = run.projects.find(({ status }) => status === "failed");
  expect(failed.rerun).toContain(`--package "${folder}"`);
  expect(read(`${here}\\${failed.tests.find(({ status }) => status === "failed").log}`)).toContain("ms");
  expectExit(await type(here, failed.rerun), 44);
});

test("the built-in checks pass on a published package with a bin and types", async () => {
  const run = await pkgtest(windowsFolder(WORK), `${NPM_ONLY} --package nanoid@5.1.6`);
  expectExit(run, 0);
  expect(run.tests.map(({ suite }) => suite)).toEqual(expect.arrayContaining(["exports", "bin", "types"]));
});

test("a CRLF checkout passes where its users' installs work, and is told where its bin would not start", async () => {
  const run = await pkgtest(example("greeter", withCrlf), "--node 24 --pkg-manager npm yarn-v1");
  expectExit(run, 44);
  expect(run.projects.map(({ status }) => status)).toEqual(["passed", "failed"]);
  expect(run.findings[0]).toMatchObject({ kind: "broken-bin", message: expect.stringContaining("Windows line end") });
});

test("an install script that lost its executable bit in packing is the package's fault, as it would be for its users", async () => {
  const files = { ...sample({ manifest: { scripts: { postinstall: "./build.sh" } } }), "build.sh": "#!/bin/sh\n" };
  const run = await pkgtest(windowsFolder(WORK, files));
  expectExit(run, 44);
  expect(run.printed).toContain("build.sh: Permission denied");
});

test("helper scripts, passed files and passed variables arrive usable, and a test is chosen by its Windows path", async () => {
  const passed = windowsFolder("D:\\passed", { "inner/note.txt": "from\nD\n" });
  const check = `const assert = require("node:assert");
    assert.equal(require("node:child_process").execFileSync("./helper.sh", { encoding: "utf8" }), "helped\\n");
    assert.equal(require("node:fs").readFileSync("/passed/inner/note.txt", "utf8"), "from\\nD\\n");
    assert.equal(process.env.SAMPLE_NAME, "some value");`;
  const folder = windowsFolder(WORK, {
    ...sample({
      config: { sandbox: { passFiles: [passed], passEnv: ["SAMPLE_NAME"] } },
      entry: { additionalFiles: ["tools\\helper.sh"] },
    }),
    "tools/helper.sh": withCrlf("#!/bin/sh\necho helped\n"),
    "checks/a.cjs": check,
    "checks/b.cjs": "process.exit(1);",
  });
  expectExit(await type(folder, "pkgtest trust"), 0);
  const run = await pkgtest(folder, ".\\checks\\a.cjs", { Sample_Name: "some value" });
  expectExit(run, 0);
  expect(run.tests.filter(({ suite }) => suite === "file")).toHaveLength(1);
});

test("a workspace is packed, locked, kept, reopened and cleaned", async () => {
  const member = (name, fields) => ({ name: `@pkgtest-unpublished/${name}`, version: "1.0.0", ...fields });
  const folder = windowsFolder(WORK, {
    "package.json": { private: true, workspaces: ["packages/*"] },
    "pkgtest.yaml": { locks: true },
    "packages/app/package.json": member("app", { dependencies: { "@pkgtest-unpublished/lib": "^1.0.0" } }),
    "packages/app/index.js": 'module.exports = require("@pkgtest-unpublished/lib");',
    "packages/lib/package.json": member("lib"),
    "packages/lib/index.js": "exports.answer = 42;",
  });
  const app = `${NPM_ONLY} --workspace packages\\app`;
  expectExit(await pkgtest(folder, `${app} --preserve`), 0);
  const locks = fs.readdirSync(onLinux(folder), { recursive: true }).filter((file) => file.endsWith("-lock.json"));
  expect(locks).toHaveLength(2);
  for (const file of locks) fs.writeFileSync(onLinux(`${folder}\\${file}`), withCrlf(read(`${folder}\\${file}`)));
  expectExit(await pkgtest(folder, app, { TF_BUILD: "True" }), 0);

  const inside = await type(folder, `pkgtest exec ${app} -- ls node_modules/@pkgtest-unpublished`);
  expect(inside.printed).toMatch(/Reopening.*^app\nlib$/ms);
  expect((await type(folder, "pkgtest clean --yes")).printed).toContain("Removed 1 of 1.");
});

test("shards of a saved plan merge by a glob, and the cache can be listed and trimmed", async () => {
  const folder = windowsFolder(
    WORK,
    sample({ manifest: { files: ["index.js"] }, entry: { moduleTypes: ["commonjs", "esm"] } }),
  );
  expectExit(await type(folder, "pkgtest list --output-file out\\plan.json"), 0);
  for (const shard of [1, 2]) {
    const flags = `--plan out\\plan.json --shard ${shard}/2 --output-file out\\shard-${shard}.json`;
    expectExit(await type(folder, `pkgtest ${flags}`), 0);
  }
  const merged = await type(folder, "pkgtest merge out\\shard-*.json --output-file out\\all.xml");
  expectExit(merged, 0);
  expect(merged.printed).toContain("2 projects");
  expectExit(await type(folder, "pkgtest cache gc"), 0);
});

describe("packing", () => {
  test("a manager that is not installed is downloaded", async () => {
    const withoutPath = ["--import", "data:text/javascript,process.env.Path=''"];
    expectExit(await start(windowsFolder(WORK, sample()), [NODE, ...withoutPath, CLI]).done, 0);
  });

  // pnpm 12 is a native program that needs a DLL which Wine 8 lacks.
  test("a pinned pnpm packs", async () => {
    expectExit(await pkgtest(windowsFolder(WORK, sample({ manifest: { packageManager: "pnpm@10.18.0" } }))), 0);
  });

  test("Yarn Berry packs a copy when scripts are off", async () => {
    const files = { ...sample({ manifest: { scripts: { prepack: "exit 1" } } }), ".yarnrc.yml": "", "yarn.lock": "" };
    expectExit(await pkgtest(windowsFolder(WORK, files), "--ignore-scripts"), 0);
  });

  test("a program in the package's folder is not taken for the manager", async () => {
    const folder = windowsFolder(WORK, { ...sample(), "npm.cmd": "@exit /b 1\r\n" });
    expectExit(await pkgtest(folder, "--ignore-scripts"), 0);
  });
});

// Wine starts no program in a share's folder, so it cannot pack there.
test("a workspace on a share has its packages and their tests found", async () => {
  const folder = windowsFolder("\\\\server\\share\\workspace", { "package.json": { workspaces: ["packages/*"] } });
  windowsFolder(`${folder}\\packages\\sample`, sample());
  const run = await type(windowsFolder(WORK), `pkgtest list --json --package ${folder}`);
  expectExit(run, 0);
  expect(run.printed).toContain("sample-pkg");
});

test("a report replaces a file that another program still has open", async () => {
  const folder = windowsFolder(WORK, { ...sample(), "plan.json": "old" });
  const hold = `const held = fs.openSync("plan.json", "r"); console.log("holding");
    setInterval(() => {
      if (fs.readdirSync(".").some((name) => name.includes(".draft-"))) setTimeout(process.exit, 1500, 0);
    }, 20);`;
  const holder = start(folder, [NODE, "-e", hold]);
  await expect.poll(holder.printed, WAIT).toContain("holding");
  expectExit(await type(folder, "pkgtest list --output-file plan.json"), 0);
  expect(JSON.parse(read(`${folder}\\plan.json`)).version).toBe(1);
});

test("Docker Desktop's named pipe is found, and carries a whole run", async () => {
  const folder = windowsFolder(WORK, sample());
  const without = await pkgtest(folder, "", { DOCKER_HOST: undefined });
  expectExit(without, 1);
  expect(without.printed).toContain("dockerDesktopLinuxEngine): no such named pipe");

  const serve = `net.createServer((client) => {
    const engine = net.connect(${enginePort()}, "127.0.0.1");
    client.on("error", () => engine.destroy()).pipe(engine);
    engine.on("error", () => client.destroy()).pipe(client);
  }).listen("//./pipe/dockerDesktopLinuxEngine", () => console.log("listening"));`;
  await expect.poll(start(folder, [NODE, "-e", serve]).printed, WAIT).toContain("listening");
  const run = await pkgtest(folder, "", { DOCKER_HOST: undefined });
  expectExit(run, 0);
  expect(run.printed).toContain("(Docker Desktop)");
});

// Wine turns SIGINT into the console's Ctrl-C event.
describe("Ctrl-C", () => {
  /** A Windows process has no start time in its owner label. */
  const containers = async () =>
    (await new Docker().listContainers({ all: true })).filter(({ Labels }) => Labels["pkgtest.owner"]?.endsWith("-0"));

  async function interrupt(folder, isReached) {
    const temp = windowsFolder("C:\\scratch");
    const run = start(folder, [NODE, CLI, "--debug", "--output-file", "report.json"], { PKG_TEST_TEMP_DIR: temp });
    await expect.poll(() => isReached(run.printed()), WAIT).toBe(true);
    run.child.kill("SIGINT");
    expectExit(await run.done, 130);
    expect(await containers()).toEqual([]);
    expect(fs.readdirSync(onLinux(temp))).toEqual([]);
    expect(JSON.parse(read(`${folder}\\report.json`))).toMatchObject({ ok: false, findings: [] });
  }

  test("in a test removes the sandbox", async () => {
    const folder = windowsFolder(WORK, { ...sample(), "checks/a.cjs": "setInterval(() => {}, 1000);" });
    await interrupt(folder, async (printed) => printed.includes("checks/a.cjs") && (await containers()).length === 1);
  });

  // Wine's taskkill cannot end a process tree, so here the script always gets away.
  test("in a pack script does not wait for the script", async () => {
    const folder = windowsFolder(WORK, {
      ...sample({ manifest: { scripts: { prepack: "node build.js" } } }),
      "build.js": 'require("fs").writeFileSync("pid", String(process.pid)); setInterval(() => {}, 1000);',
    });
    await interrupt(folder, () => fs.existsSync(onLinux(`${folder}\\pid`)));
    await start(folder, [NODE, "-e", `process.kill(${read(`${folder}\\pid`)})`]).done;
  });
});
