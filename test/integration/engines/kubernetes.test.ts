// The engine's logic, against a stand-in for the API server. test/cluster has the tests on a real cluster.
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { readEnvironment } from "../../../src/base/environment.js";
import { connectSandbox } from "../../../src/sandbox/connect.js";
import { openEngine } from "../../../src/sandbox/engines/open.js";
import { ownerName } from "../../../src/sandbox/engines/owner.js";
import { SANDBOX_LOST } from "../../../src/sandbox/lost.js";
import { command, expectExit, folderWith, writeFiles } from "../../support/cli.js";
import { LIMITS, until } from "../../support/engines.js";
import { ISOLATED, onChannel, startFakeCluster } from "../../support/fake-cluster.js";

const IMAGE = "localhost/pkgtest:sandbox-test";
const MB = 1024 * 1024;

async function fakeCluster(given) {
  const folder = folderWith();
  const cluster = await startFakeCluster(folder, given);
  onTestFinished(cluster.stop);
  return { cluster, folder, variables: { HOME: folder, KUBECONFIG: cluster.kubeconfig } };
}

async function open({ variables, folder }, kubernetes = {}, signal = undefined) {
  const notices = [];
  const environment = readEnvironment(variables, folder);
  const emit = ({ message }) => notices.push(message);
  const engine = await openEngine({ choice: "kubernetes", config: { kubernetes }, environment, emit, signal });
  onTestFinished(() => engine.close());
  await engine.images.transfer.tag("images.test/node:22", IMAGE);
  return { engine, notices, start: () => engine.start({ image: IMAGE, runId: "test", mounts: [], limits: LIMITS }) };
}

describe("finding the cluster", () => {
  test("reads a kubeconfig that Windows PowerShell wrote, in UTF-16", async () => {
    const place = await fakeCluster();
    const { kubeconfig } = place.cluster;
    fs.writeFileSync(kubeconfig, `\ufeff${fs.readFileSync(kubeconfig, "utf8")}\r\n`, "utf16le");
    expect((await open(place)).engine.description).toMatch(/^Kubernetes 1\.34\.0 /);
  });

  test("takes the named context from the first file that has it, and runs its credential plug-in once", async () => {
    const place = await fakeCluster();
    const plugin = `#!/bin/sh\necho >>"$0.runs"; case $KUBERNETES_EXEC_INFO in *ExecCredential*) echo '{"status":{"token":"made"}}';; esac`;
    const own = (namespace) => ({
      contexts: [{ name: "ci", context: { cluster: "fake", user: "plugged", namespace } }],
      users: [
        { name: "plugged", user: { exec: { apiVersion: "client.authentication.k8s.io/v1", command: "./plugin" } } },
      ],
    });
    writeFiles(place.folder, { "own/plugin": plugin, "own/first": own("first"), "own/second": own("second") });
    place.variables.KUBECONFIG = ["missing", "own/first", "kubeconfig", "own/second"].join(path.delimiter);
    const { engine, start } = await open(place, { context: "ci" });
    await Promise.all([start(), start()]);
    expect(engine.description).toBe("Kubernetes 1.34.0 (context ci, namespace first)");
    expect(new Set(place.cluster.requests.map(({ headers }) => headers.authorization))).toEqual(
      new Set(["Bearer made"]),
    );
    expect(fs.readFileSync(`${place.folder}/own/plugin.runs`, "utf8")).toBe("\n");
  });

  test.each([
    ["there is no kubeconfig", "Point KUBECONFIG", {}, { KUBECONFIG: "none" }],
    ['no context "other"', "one of: fake", { context: "other" }, {}],
    ["cannot be read", "kubectl config view", {}, { KUBECONFIG: "api.key" }],
  ])("says so when %s", async (message, hint, config, variables) => {
    const place = await fakeCluster();
    writeFiles(place.folder, { "api.key": "users: [" });
    await expect(open({ ...place, variables: { ...place.variables, ...variables } }, config)).rejects.toMatchObject({
      message: expect.stringContaining(message),
      hint: expect.stringContaining(hint),
    });
  });

  test("names the manifest when the role is missing", async () => {
    const place = await fakeCluster({ refuse: ({ url }) => url.includes("/pods") && [403, "cannot list pods"] });
    await expect(open(place)).rejects.toMatchObject({ hint: expect.stringContaining("templates/kubernetes.yaml") });
  });
});

describe("nothing runs in a pod that", () => {
  const saying = (facts) => ({
    exec: (socket) => socket.send(onChannel(1, `${JSON.stringify({ ...ISOLATED, ...facts })}\n`)),
  });
  const given = (change) => ({
    admit: (pod) => ({ ...pod, spec: { ...pod.spec, ...change(pod.spec) }, status: { phase: "Running" } }),
  });
  test.each([
    ["has a network interface beside loopback (eth0)", saying({ interfaces: ["lo", "eth0"] })],
    ["did not say what interfaces it has", saying({ interfaces: [] })],
    ["has capabilities", saying({ capabilities: ["0", "0000000000002000"] })],
    ["has a service account token", saying({ secrets: ["/run/secrets/kubernetes.io"] })],
    ["was given the volume token", given(({ volumes }) => ({ volumes: [...volumes, { name: "token" }] }))],
    ["was given the container proxy", given(({ containers }) => ({ containers: [...containers, { name: "proxy" }] }))],
  ])("%s", async (what, behaviour) => {
    const place = await fakeCluster(behaviour);
    const { start } = await open(place);
    await expect(start()).rejects.toThrow(`The pod ${what}`);
    await expect(start()).rejects.toThrow(`The pod ${what}`);
    expect([place.cluster.created.length, place.cluster.pods.size]).toEqual([1, 0]);
  });
});

describe("a pod that cannot start yet", () => {
  const unschedulable = {
    phase: "Pending",
    conditions: [{ type: "PodScheduled", status: "False", message: "Insufficient memory." }],
  };

  test("is waited for through an outage, a full quota and a node that turns it away", async () => {
    const refusals = [
      [503, "starting"],
      [403, "roles not read"],
      [403, "exceeded quota: pods"],
    ];
    const statuses = [{ phase: "Failed", reason: "OutOfmemory" }, { phase: "Running" }];
    const place = await fakeCluster({
      refuse: ({ method }) => method === "POST" && refusals.shift(),
      admit: (pod) => ({ ...pod, status: statuses.shift() }),
    });
    const container = await (await open(place)).start();
    expect([refusals, statuses, place.cluster.pods.size]).toEqual([[], [], 1]);
    await container.remove();
    expect(place.cluster.pods.size).toBe(0);
  });

  test("is given up after kubernetes.startTimeout, with the scheduler's reason", async () => {
    const place = await fakeCluster({ admit: (pod) => ({ ...pod, status: unschedulable }) });
    await expect((await open(place, { startTimeout: 300 })).start()).rejects.toThrow(
      "startTimeout: Insufficient memory.",
    );
    expect(place.cluster.pods.size).toBe(0);
  });

  test("is deleted when the run is interrupted", async () => {
    const place = await fakeCluster({ admit: (pod) => ({ ...pod, status: unschedulable }) });
    const interruption = new AbortController();
    const starting = (await open(place, {}, interruption.signal)).start();
    await until(() => place.cluster.pods.size === 1);
    interruption.abort();
    await expect(starting).rejects.toThrow();
    expect(place.cluster.pods.size).toBe(0);
  });
});

describe("when a guest goes away", () => {
  const killed = { status: "Failure", details: { causes: [{ reason: "ExitCode", message: "137" }] } };
  const ended = (reason) => ({ phase: "Failed", containerStatuses: [{ state: { terminated: { reason } } }] });

  async function after(status, ending) {
    const place = await fakeCluster();
    const container = await (await open(place)).start();
    const [[name, pod]] = place.cluster.pods;
    if (status) pod.status = status;
    else place.cluster.pods.delete(name);
    const [socket] = place.cluster.sockets;
    if (ending) socket.send(onChannel(3, JSON.stringify(ending)));
    socket.close();
    const error = await connectSandbox(container, {}, LIMITS).catch((thrown) => thrown);
    return { error, container };
  }

  test.each([
    ["its pod was deleted", undefined, killed],
    ["Evicted: low on memory", { phase: "Failed", reason: "Evicted", message: "low on memory" }, killed],
    [
      "PreemptionByScheduler",
      { conditions: [{ type: "DisruptionTarget", status: "True", reason: "PreemptionByScheduler" }] },
      killed,
    ],
    ["its node was lost", ended("ContainerStatusUnknown"), killed],
    ["the connection to its pod broke", { phase: "Running" }, undefined],
    ["no longer heard from this machine", ended("Completed"), { status: "Success" }],
  ])("it is lost, and no evidence, if %s", async (reason, status, ending) => {
    expect((await after(status, ending)).error).toMatchObject({
      code: SANDBOX_LOST,
      message: expect.stringContaining(reason),
    });
  });

  test.each([
    ["Completed", undefined],
    ["OOMKilled", "memory"],
  ])("it has died if it was killed in a pod that ends as %s", async (reason, limit) => {
    const { error, container } = await after(ended(reason), killed);
    expect([error.message, error.code]).toEqual([expect.stringContaining("stopped working"), undefined]);
    expect(await container.takeLimitHit()).toBe(limit);
  });
});

test("the pipe takes no more than the other end reads, in either direction", async () => {
  const place = await fakeCluster();
  const { stdio } = await (await open(place)).start();
  const [socket] = place.cluster.sockets;
  socket.pause();
  for (let count = 0; count < 64; count++) {
    socket.send(onChannel(1, Buffer.alloc(MB)));
    stdio.write(Buffer.alloc(MB));
  }
  await sleep(300);
  expect(stdio.readableLength).toBeLessThan(4 * MB);
  expect(stdio.writableLength).toBeGreaterThan(32 * MB);
  let received = 0;
  stdio.on("data", ({ length }) => (received += length));
  socket.resume();
  await until(() => received === 64 * MB && stdio.writableLength === 0);
});

test("clean removes the pods of ended runs, and no other", async () => {
  const { cluster, folder, variables } = await fakeCluster();
  const owners = {
    dead: ownerName().replace(/\d+$/, "1"),
    live: ownerName(),
    far: "elsewhere-1-1",
    "far-ended": "elsewhere-1-1",
    foreign: undefined,
  };
  for (const [name, owner] of Object.entries(owners)) {
    const metadata = { name, creationTimestamp: new Date().toISOString(), annotations: { "pkgtest/owner": owner } };
    cluster.pods.set(name, { metadata, status: { phase: ["dead", "far"].includes(name) ? "Running" : "Succeeded" } });
  }
  const env = { ...variables, XDG_STATE_HOME: folder, PKGTEST_CACHE_DIR: folder, PKGTEST_ENGINE: "kubernetes" };
  expectExit(await command(folder, ["clean", "--check"], env), 22);
  expectExit(await command(folder, ["clean", "--yes"], env), 0);
  expect([...cluster.pods.keys()]).toEqual(["live", "far", "foreign"]);
});
