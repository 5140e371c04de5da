// What every engine must do alike.

import { execFileSync, spawn } from "node:child_process";
import { createHash, randomBytes, randomUUID } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { Readable } from "node:stream";
import { build } from "esbuild";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { candidates } from "../../src/sandbox/engines/docker/candidates.js";
import { connect } from "../../src/sandbox/engines/docker/daemon.js";
import { filesTar } from "../../src/sandbox/engines/files-tar.js";
import { ownerName } from "../../src/sandbox/engines/owner.js";
import { allow } from "../cluster/admin.js";
import { expectExit, folderWith, pkgtest, ROOT, samplePackage, start as startCli } from "../support/cli.js";
import {
  engineConfigIn,
  LIMITS,
  openServices,
  podmanVariables,
  processesWith,
  startBlindDaemon,
  startSandbox,
  until,
} from "../support/engines.js";
import { LEAVES_OUT_SLOW } from "../support/slow.js";

const MB = 1024 * 1024;
const remote = async (choice) => ({ choice, isBlind: true, ...(await startBlindDaemon(choice)) });
const ENGINES = {
  docker: async () => ({ choice: "docker" }),
  podman: async () => ({ choice: "podman", variables: podmanVariables() }),
  bubblewrap: async () => ({ choice: "bubblewrap" }),
  "remote docker": () => remote("docker"),
  "remote podman": () => remote("podman"),
  kubernetes: async () => ({ choice: "kubernetes", isPod: true }),
  gvisor: async () => ({ choice: "docker", isGvisor: true, variables: { PKGTEST_SANDBOX_RUNTIME: "runsc" } }),
};

/** scripts/test-cluster runs the last two, and nothing else here. */
const ON_CLUSTER = process.env.PKGTEST_TEST_CLUSTER === "1";
const isLeftOut = (kind) =>
  ["kubernetes", "gvisor"].includes(kind) !== ON_CLUSTER ||
  (LEAVES_OUT_SLOW && !["docker", "bubblewrap"].includes(kind));
const slowTest = test.skipIf(LEAVES_OUT_SLOW || ON_CLUSTER);

for (const kind of Object.keys(ENGINES)) describe.skipIf(isLeftOut(kind))(kind, () => keepsTheContract(kind));

function keepsTheContract(kind) {
  let [place, services, image] = [];
  beforeAll(async () => {
    place = await ENGINES[kind]();
    services = await openServices(place.choice, { ...place.variables, ftp_proxy: "http://VITEST.invalid" });
    image = await services.ensure();
  });
  afterAll(async () => {
    await services?.close();
    await place?.stop?.();
  });
  async function start(options) {
    const started = await startSandbox(services.engine, image, options);
    onTestFinished(() => started.container.remove());
    return started;
  }

  test("runs the guest without privilege, network, or anything of the host's", async () => {
    expect(services.engine.name).toBe(place.choice);
    const secret = path.join(folderWith({ secret: "x" }), "secret");
    const { sh } = await start();
    const said = async (script) => (await sh(script)).output;

    expect(await said("node --version")).toBe(`v${services.newest(22)}`);
    expect(await said("id -un; id -g; echo ~sandbox $HOME")).toBe("sandbox\n1000\n/sandbox/home /sandbox/home");
    expect(await said("id -u")).toMatch(place.isPod ? /^1\d{6}$/ : /^1000$/);
    expect(await said("grep -E '^(Cap(Eff|Prm|Amb)|NoNewPrivs|Seccomp):' /proc/self/status")).toMatch(
      place.isGvisor ? /^(Cap\w+:\s+0+\n){2,3}/ : /^(Cap\w+:\s+0+\n){3}NoNewPrivs:\s+1\nSeccomp:\s+2$/,
    );
    expect(await said(`node -p 'Object.keys(os.networkInterfaces()).join()'`)).toBe("lo");
    expect(await said("grep nameserver /etc/resolv.conf")).toBe("nameserver 127.0.0.1");
    expect(
      await said(`ls ${secret} ${ROOT}package.json 2>/dev/null; cat /proc/*/environ 2>/dev/null | grep -ac VITEST`),
    ).toBe("0");
    expect(
      await said(
        "for f in /x /etc/x /etc/hosts /usr/local/bin/node /opt/pkgtest/x /dev/x /run/x /var/tmp/x; do touch $f 2>/dev/null && echo $f; done",
      ),
    ).toBe(place.isPod ? "/opt/pkgtest/x" : "");
    expect(await said("(sleep 0.05 &); sleep 0.3; grep -l '^State:.Z' /proc/*/status")).toBe("");
  });

  test("has scratch folders that can run programs and that record reads", async () => {
    const { sh } = await start();
    const run =
      "for f in /sandbox /tmp; do cp /bin/echo $f/echo && $f/echo $f; done; node -p 'fs.statSync(`/sandbox`).uid'";
    expect((await sh(run)).output).toBe(`/sandbox\n/tmp\n${place.isPod ? 0 : 1000}`);
    const read = "cd /sandbox; echo >f; touch -d 2001-01-01 f; cat f >/dev/null; node -p 'fs.statSync(`f`).atime'";
    expect((await sh(read)).output).toMatch(new RegExp(`^${new Date().getUTCFullYear()}`));
  });

  test("sends every name and the web's ports to the guest", async () => {
    const { sh } = await start();
    const dial = `node -e 'net.connect(443, "a.example.test").pipe(process.stdout)'`;
    expect(JSON.parse((await sh(dial)).output)).toMatchObject({ kind: "host", name: "a.example.test", port: 443 });
    expect((await sh("getent ahosts localhost $(hostname) | grep -c '^127.0.0.1 *STREAM'")).output).toBe("2");
  });

  test("shows mounts, and lets no change reach the host", async () => {
    const folder = folderWith({ "it's here/a.txt": "a", "b.txt": "b" });
    const mounts = [
      { source: path.join(folder, "it's here"), target: "/pkgtest/tools/one" },
      { source: path.join(folder, "b.txt"), target: "/etc/passed.txt" },
      { source: path.join(folder, "it's here"), target: "/new/deep/folder" },
    ];
    const { sh, container } = await start({ mounts });
    expect(container.unmounted).toEqual(place.isPod ? mounts : place.isBlind ? [mounts[0]] : []);
    expect((await sh("cat /pkgtest/tools/one/a.txt /etc/passed.txt /new/deep/folder/a.txt; id -un")).output).toBe(
      "abasandbox",
    );
    await sh("for f in /pkgtest/tools/one/a.txt /etc/passed.txt; do chmod 666 $f; echo changed >$f; done");
    expect((await sh("cat /etc/passed.txt")).output).toBe(place.isPod ? "changed" : "b");
    expect(fs.readFileSync(path.join(folder, "b.txt"), "utf8")).toBe("b");
    expect(fs.readFileSync(path.join(folder, "it's here/a.txt"), "utf8")).toBe("a");
    if (place.isBlind || place.isPod) return;
    fs.writeFileSync(path.join(folder, "it's here/late.txt"), "late");
    expect((await sh("cat /pkgtest/tools/one/late.txt")).output).toBe("late");
  });

  test("carries bytes both ways unchanged", async () => {
    const { sandbox } = await start();
    const bytes = randomBytes(20 * MB);
    const back = createHash("sha256");
    await sandbox.exec({
      argv: ["cat"],
      cwd: "/",
      env: {},
      path: [],
      stdin: Readable.from([bytes]),
      onOutput: (chunk) => back.update(chunk),
    });
    expect(back.digest("hex")).toBe(createHash("sha256").update(bytes).digest("hex"));
  });

  test("ends a command at each limit, names it, and goes on", async () => {
    const limits = { memory: 256 * MB, pids: 64, disk: 16 * MB };
    let { sh } = await start({ limits });
    const hoard = "node -e 'const kept = []; for (let i = 0; i < 100; i++) kept.push(Buffer.alloc(1e7, 1))'";
    expect(await sh(hoard)).toMatchObject({ exitCode: 137, limit: "memory" });
    // To the host's kernel, all of gVisor's sandbox is one program.
    if (place.isGvisor) ({ sh } = await start({ limits }));
    expect(await sh("for i in $(seq 100); do sleep 20 & done; wait")).toMatchObject({ limit: "pids" });
    expect(await sh("head -c 20000000 /dev/zero >/sandbox/big")).toMatchObject({ limit: "disk" });
    expect(
      await sh("rm /sandbox/big; node -e 'Buffer.alloc(1e8, 1); child_process.execSync(`sleep 0.2`)'"),
    ).toMatchObject({ exitCode: 0 });
  });

  test("ends an install script that waits on after its forks were refused, and names it", async () => {
    const { sh } = await start({ limits: { pids: 40 } });
    const forks = `setTimeout(() => { for (let i = 0; i < 60; i++) child_process.spawn("sleep", ["600"]).on("error", () => {}) }, 600)`;
    const folder = "/sandbox/node_modules/a/node_modules/@b/c";
    expect(await sh(`mkdir -p ${folder}; cd ${folder}; npm_lifecycle_event=install node -e '${forks}'`)).toMatchObject({
      timedOut: false,
      limit: "pids",
      scripts: [{ package: "@b/c", script: "install" }],
    });
  });

  test("names the limit when files take all the memory", async () => {
    const { sh } = await start({ limits: { memory: 128 * MB } });
    expect(await sh("head -c 1000000000 /dev/zero >/sandbox/big && sleep 5")).toMatchObject({
      exitCode: 137,
      limit: "memory",
    });
  });

  test("keeps what root changed in a writable container, and only in the new image", async () => {
    const { images } = services.engine;
    if (place.isPod) allow("baseline");
    const name = `localhost/pkgtest:base-contract-${randomUUID().slice(0, 8)}`;
    await images.addLayer(name, image.name, await filesTar({ added: Buffer.from("hello") }));
    onTestFinished(() => images.remove(name));
    expect(await images.readFile(name, "/added")).toBe("hello");
    expect((await images.list()).find((stored) => stored.name === name).ownSize).toBeLessThan(20 * MB);

    const changed = await startSandbox({ start: images.startWritable }, { name });
    expect((await changed.sh("echo $(id -u) >>/added && chown 5:5 /added")).exitCode).toBe(0);
    await changed.container.commit(`${name}.2`);
    await changed.container.remove();
    expect(await images.readFile(`${name}.2`, "/added")).toBe("hello0\n");
    expect(await images.readFile(name, "/added")).toBe("hello");
    expect(await images.remove(`${name}.2`)).toBe(true);
    // A repository is shared with other machines, and keeps it.
    expect((await images.idOf(`${name}.2`)) !== undefined).toBe(place.isPod === true);
  });

  test("refuses a missing image or mount with an error of ours", async () => {
    const spec = { image: image.name, runId: "test", mounts: [], limits: LIMITS };
    const mounts = [{ source: "/tmp/pkgtest-no-such-folder", target: "/pkgtest/x" }];
    for (const change of [{ image: "localhost/pkgtest:none" }, { mounts }]) {
      await expect(services.engine.start({ ...spec, ...change })).rejects.toMatchObject({ name: "PkgtestError" });
    }
  });

  test("leaves another run's sandbox alone while it lives, and leaves nothing once it is killed", async () => {
    const program = path.join(folderWith(), "host.mjs");
    const banner = {
      js: `import { createRequire as requireFrom } from "node:module"; const require = requireFrom(${JSON.stringify(ROOT)});`,
    };
    const external = ["ssh2", "protobufjs", "@grpc/*", ...(place.isPod ? [] : ["*/kubernetes.js"])];
    await build({
      entryPoints: [`${ROOT}test/support/engine-host.ts`],
      outfile: program,
      bundle: true,
      platform: "node",
      format: "esm",
      banner,
      external,
    });
    const [marker, config] = [randomUUID(), JSON.stringify(await engineConfigIn(services.environment))];
    const host = spawn(process.execPath, [program, place.choice, config, image.name, marker], {
      env: services.environment.variables,
      stdio: ["ignore", "pipe", "inherit"],
    });
    onTestFinished(() => void host.kill());
    await Promise.race([once(host.stdout, "data"), once(host, "exit")]);

    await services.engine.sweep();
    // The host's list of processes does not see into gVisor.
    const inside = () =>
      place.isGvisor
        ? String(execFileSync("docker", ["ps", "-qf", `label=pkgtest.run=${marker}`]))
        : processesWith(`inside-${marker}`);
    expect(inside()).not.toHaveLength(0);
    host.kill("SIGKILL");
    await until(() => inside().length + processesWith(marker).length === 0, 15_000);
    await services.engine.sweep();
    expect((await services.engine.leftovers?.()) ?? []).toEqual([]);
  });
}

slowTest(
  "a run works on an engine that cannot see its files, and is pkgtest's trouble if the engine stops",
  async () => {
    const daemon = await startBlindDaemon("docker");
    onTestFinished(daemon.stop);
    const marker = randomUUID();
    const wait = `require("child_process").execSync("sleep 600; echo ${marker}");`;
    const run = startCli(
      folderWith({ ...samplePackage({ entry: { timeout: 300_000 } }), "checks/b.cjs": wait }),
      ["--engine", "docker"],
      daemon.variables,
    );
    await until(() => run.child.exitCode !== null || processesWith(marker).length > 0, 200_000);
    await daemon.stop();
    const result = await run.done;
    expectExit(result, 1);
    expect(result.printed).toMatch(/2 (of \d )?tests passed/);
    expect(processesWith(marker)).toEqual([]);
  },
);

test("a sweep removes what a dead run only created, and not what a live one did", async () => {
  const services = await openServices("docker");
  onTestFinished(services.close);
  const { client, agent } = await connect(candidates("docker", services.environment)[0], services.environment);
  onTestFinished(() => agent.destroy());
  const create = async (owner) =>
    client.createContainer({ Image: (await services.ensure()).name, Labels: { "pkgtest.owner": owner } });
  const [dead, live] = await Promise.all([create(ownerName().replace(/\d+$/, "1")), create(ownerName())]);
  await services.engine.sweep();
  await expect(dead.inspect()).rejects.toMatchObject({ statusCode: 404 });
  await live.remove();
});

// Here, since only one such daemon can run at a time.
slowTest("a whole run streams its tarball and tools to an engine that cannot see them", async () => {
  const daemon = await startBlindDaemon("docker");
  onTestFinished(daemon.stop);
  const entry = { fileTests: { testMatch: "checks/*.cjs", runWith: ["tsx"] } };
  const folder = folderWith(samplePackage({ entry, config: { packageManagers: ["pnpm"] } }));
  const run = await pkgtest(folder, ["--engine", "docker"], daemon.variables);
  expectExit(run, 0);
  expect(run.tests[0].output).toMatch(/reused [1-9]/);
});
