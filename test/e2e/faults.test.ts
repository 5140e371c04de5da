import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { expectExit, folderWith, inSuite, pkgtest, samplePackage, start } from "../support/cli.js";
import { containersUsing, expectNoContainers } from "../support/containers.js";
import { slowTest } from "../support/slow.js";

const WAIT = { timeout: 120_000, interval: 50 };
const HANG = "setInterval(() => {}, 1000);\n";
const STAGES = {
  packing: {
    manifest: { scripts: { prepack: "touch packing; while [ -e packing ]; do sleep 0.2; done" } },
    isReached: (folder) => fs.existsSync(`${folder}/packing`),
  },
  installing: {
    manifest: { scripts: { postinstall: "sleep 600" } },
    isReached: (_folder, printed) => printed.includes("npm install"),
  },
  testing: { manifest: {}, isReached: (_folder, printed) => printed.includes("src/checks/a.cjs") },
};

async function runUntil(stage, test = HANG) {
  const { manifest, isReached } = STAGES[stage];
  const folder = folderWith({ ...samplePackage({ manifest }), "checks/a.cjs": test });
  const temp = folderWith();
  const report = path.join(folderWith(), "report.json");
  const run = start(folder, ["--debug", "--engine", "docker", "--output-file", report], { PKG_TEST_TEMP_DIR: temp });
  await expect.poll(() => isReached(folder, run.printed()), WAIT).toBe(true);
  // A sandbox starts only once the tarball says which tools it needs.
  await expect.poll(() => containersUsing(temp), WAIT).toHaveLength(stage === "packing" ? 0 : 1);
  return { ...run, temp, report: () => JSON.parse(fs.readFileSync(report, "utf8")) };
}

describe.each(Object.keys(STAGES))("while %s", (stage) => {
  test.each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
  ])("%s cleans up and exits with %i", async (signal, code) => {
    const run = await runUntil(stage);
    run.child.kill(signal);
    expectExit(await run.done, code);
    await expectNoContainers(run.temp);
    expect(fs.readdirSync(run.temp)).toEqual([]);
    expect(run.report()).toMatchObject({ ok: false, findings: [] });
  });

  if (stage === "packing") return;
  test("SIGKILL leaves no running container", async () => {
    const run = await runUntil(stage);
    const [container] = await containersUsing(run.temp);
    await expect.poll(async () => (await container.inspect()).State.Running, WAIT).toBe(true);
    run.child.kill("SIGKILL");
    await expect.poll(() => containersUsing(run.temp), WAIT).toEqual([]);
  });
});

test("a sandbox has no network, privilege or writable root, and one that is killed is replaced", async () => {
  const run = await runUntil("testing", "setTimeout(() => {}, 6000);\n");
  const [container] = await containersUsing(run.temp);
  const { Config, HostConfig, Mounts } = await container.inspect();
  expect(Config.User).toMatch(/^1000\b/);
  expect(HostConfig).toMatchObject({ NetworkMode: "none", CapDrop: ["ALL"], ReadonlyRootfs: true, Privileged: false });
  expect(HostConfig.SecurityOpt.join()).toContain("no-new-privileges");
  expect(Mounts.filter(({ Type, RW }) => Type === "bind" && RW)).toEqual([]);

  await container.kill();
  const done = await run.done;
  expectExit(done, 0);
  expect(done.printed.match(/: npm install$/gm)).toHaveLength(2);
  await expectNoContainers(run.temp);
});

test("a test that kills, garbles or stops the guest never passes, and the other projects go on", async () => {
  const attacks = {
    kill: "kill -9 $GUEST; sleep 5",
    garble: "head -c 5000 /dev/urandom > /proc/$GUEST/fd/1; sleep 5",
    stop: "kill -STOP $GUEST",
    none: "true",
  };
  const findGuest = "GUEST=$(grep -la 'guest[.]cjs' /proc/[0-9]*/cmdline | cut -d/ -f3 | sort -n | sed -n 2p)";
  const entries = Object.entries(attacks).map(([name, attack]) => ({
    moduleTypes: ["esm"],
    timeout: name === "stop" ? 3000 : 60_000,
    scriptTests: [{ name, script: `${findGuest}; ${attack}` }],
  }));
  const temp = folderWith();
  const folder = folderWith(samplePackage({ config: { entries, packageManagers: ["bun"] } }));
  const run = await pkgtest(folder, ["-p", "4", "--engine", "docker"], { PKG_TEST_TEMP_DIR: temp });
  expect(
    run.projects.map(({ status }) => status),
    run.printed,
  ).toEqual(["failed", "failed", "failed", "passed"]);
  expect(inSuite(run.projects[0], "script")).toMatchObject([{ endedSandbox: true }]);
  expect(inSuite(run.projects[2], "script")).toMatchObject([{ timedOut: true }]);
  await expectNoContainers(temp);
});

slowTest("two runs at once fill one empty tools cache, and a damaged tool is fetched again", async () => {
  const env = { PKGTEST_CACHE_DIR: folderWith() };
  const folders = [0, 1].map(() => folderWith(samplePackage({ config: { packageManagers: ["yarn-v1"] } })));
  for (const run of await Promise.all(folders.map((folder) => pkgtest(folder, [], env)))) expectExit(run, 0);
  const tools = path.join(env.PKGTEST_CACHE_DIR, "tools");
  expect(fs.readdirSync(tools).map((name) => name.split("@")[0])).toEqual(["npm", "yarn"]);

  fs.rmSync(path.join(tools, fs.readdirSync(tools)[1], "lib/cli.js"));
  expectExit(await pkgtest(folders[0], [], env), 0);
});
