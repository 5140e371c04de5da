// Whole runs on the cluster of scripts/cluster. pkgtest has only the role of templates/kubernetes.yaml.

import { spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { afterEach, describe, expect, onTestFinished, test } from "vitest";
import { command, expectExit, folderWith, pkgtest, ROOT, samplePackage, start } from "../support/cli.js";
import { openServices, processesWith, until } from "../support/engines.js";
import { allow, apply, cluster, kubectl } from "./admin.js";

const phases = () => kubectl("get pods -o jsonpath={.items[*].status.phase}").split(" ").filter(Boolean);
const WITH_NETWORK = { PKGTEST_KUBERNETES_RUNTIME_CLASS: "" };

/** Starts a run whose one test waits that long, and resolves once it does. */
async function startWaiting(seconds, env = {}) {
  const marker = randomUUID();
  const wait = `require("child_process").execSync("sleep ${seconds}; echo ${marker}");`;
  const folder = folderWith({ ...samplePackage({ entry: { timeout: 300_000 } }), "checks/a.cjs": wait });
  const run = start(folder, [], env);
  await until(() => run.child.exitCode !== null || processesWith(marker).length > 0, 200_000);
  return { ...run, folder, marker };
}

afterEach(() => expect(phases()).toEqual([]));

test("the role is not an admin's", () => {
  for (const asked of ["get secrets", "create pods --subresource attach", "create pods -n default", "patch pods"])
    expect(String(spawnSync("kubectl", ["auth", "can-i", ...asked.split(" ")]).stdout)).toBe("no\n");
});

test("doctor, exec and a passed secret work, and the node's logs get none of it", async () => {
  const folder = folderWith(samplePackage({ config: { sandbox: { passEnv: "WORD" } } }));
  const WORD = randomUUID();
  expect((await command(folder, ["doctor"], { CI: "true", WORD })).stdout).toMatch(
    /Kubernetes 1\.\d+.*pkgtest can run here/s,
  );
  const script = 'echo $WORD >/proc/1/fd/1; echo "length ${#WORD}"; sleep 4';
  const run = start(folder, ["exec", "--trust", "--", "sh", "-c", script], { WORD });
  await until(() => run.child.exitCode !== null || run.printed().includes("length 36"));
  expect(kubectl("logs -l app.kubernetes.io/managed-by=pkgtest")).toBe("");
  expectExit(await run.done, 0);
});

describe("a pod with a network", () => {
  test("is refused even under a NetworkPolicy, and none of the package's code runs", async () => {
    apply({
      apiVersion: "networking.k8s.io/v1",
      kind: "NetworkPolicy",
      metadata: { name: "none" },
      spec: { podSelector: {}, policyTypes: ["Ingress", "Egress"] },
    });
    const run = await pkgtest(folderWith(samplePackage()), [], WITH_NETWORK);
    expectExit(run, 1);
    expect(run.printed).toMatch(/beside loopback \(eth0\).*runtimeClass.*removeNetwork/s);
    expect(run.tests).toEqual([]);
  });

  test("loses it with kubernetes.removeNetwork, where the namespace allows that", async () => {
    const run = () =>
      pkgtest(folderWith(samplePackage()), [], { ...WITH_NETWORK, PKGTEST_KUBERNETES_REMOVE_NETWORK: "true" });
    expect((await run()).printed).toMatch(/violates PodSecurity.*"privileged"/s);
    allow("privileged");
    expectExit(await run(), 0);
  });
});

test.each([
  ["its pod is deleted", () => kubectl("delete pods --all --wait=false"), "its pod was deleted"],
  ["the API server restarts", () => cluster(["restart-api"]), "the connection to its pod broke"],
  [
    "its pod is evicted",
    () => {
      const name = kubectl("get pods -o jsonpath={.items[0].metadata.name}");
      const eviction = { apiVersion: "policy/v1", kind: "Eviction", metadata: { name } };
      kubectl(`create --raw /api/v1/namespaces/pkgtest/pods/${name}/eviction -f -`, JSON.stringify(eviction));
    },
    "The sandbox was lost",
  ],
])("a project starts again, and passes, when %s", async (_, disturb, said) => {
  const run = await startWaiting(8);
  disturb();
  const result = await run.done;
  expectExit(result, 0);
  expect(result.printed).toContain(said);
});

test("a package that kills its own sandbox is still blamed", async () => {
  const run = await pkgtest(
    folderWith({ ...samplePackage(), "checks/a.cjs": 'process.kill(process.ppid, "SIGKILL");' }),
  );
  expectExit(run, 44);
  expect(run.tests.at(-1).endedSandbox).toBe(true);
});

test("a run waits for a full quota, and says so", async () => {
  const lift = apply({
    apiVersion: "v1",
    kind: "ResourceQuota",
    metadata: { name: "full" },
    spec: { hard: { pods: "0" } },
  });
  const run = start(folderWith(samplePackage()));
  await until(() => run.child.exitCode !== null || /Waiting for a pod: exceeded quota/.test(run.printed()));
  lift();
  expectExit(await run.done, 0);
});

test("the limit on CPUs is the pod's own", async () => {
  const read =
    'process.exit(/^50000\\b/.test(require("child_process").execSync("cat /sys/fs/cgroup/cpu.max || cat /sys/fs/cgroup/cpu/cpu.cfs_quota_us")) ? 0 : 1)';
  expectExit(
    await pkgtest(
      folderWith({ ...samplePackage({ config: { sandbox: { limits: { cpus: 0.5 } } } }), "checks/a.cjs": read }),
    ),
    0,
  );
});

describe("pods end", () => {
  test("at Ctrl-C", async () => {
    const run = await startWaiting(600);
    run.child.kill("SIGINT");
    expectExit(await run.done, 130);
    await until(() => processesWith(run.marker).length === 0, 10_000);
  });

  // A stopped host keeps its connection open, and says nothing.
  test.each(["SIGKILL", "SIGSTOP"])("by themselves after %s, and clean removes them", async (signal) => {
    const run = await startWaiting(600);
    run.child.kill(signal);
    await until(() => processesWith(run.marker).length === 0, 90_000);
    await until(() => phases().join() === "Succeeded");
    run.child.kill("SIGKILL");
    await run.done;
    expect((await command(run.folder, ["clean", "--yes"])).stdout).toContain("the pod pkgtest-");
  });
});

describe("images", () => {
  const manager = { config: { packageManagers: [{ packageManager: "pnpm", via: "corepack" }] } };

  test("one that the cluster can pull needs no repository, and has corepack", async () => {
    const services = await openServices("kubernetes");
    onTestFinished(services.close);
    const [reference] = (await services.engine.images.idOf((await services.ensure()).name)).split(" ");
    const folder = folderWith(samplePackage({ config: { ...manager.config, sandbox: { image: reference } } }));
    const env = { PKGTEST_KUBERNETES_IMAGE_REPOSITORY: "", PKGTEST_IMAGE_SOURCE: "registry" };
    expectExit(await pkgtest(folder, ["--trust"], env), 0);

    const missing = folderWith(samplePackage({ config: { sandbox: { image: reference.replace(/@.*/, ":none") } } }));
    expect((await pkgtest(missing, ["--trust"], env)).printed).toMatch(/Could not pull .*:none.*not found/);
    const unbuilt = await pkgtest(folderWith(samplePackage()), [], { ...env, PKGTEST_IMAGE_SOURCE: "npm" });
    expectExit(unbuilt, 1);
    expect(unbuilt.printed).toContain("Set kubernetes.imageRepository");
  });

  test("one with sandbox.setup is built where root is allowed, and then runs where it is not", async () => {
    const word = randomUUID();
    const folder = folderWith({
      ...samplePackage({ config: { sandbox: { setup: `echo ${word} >/etc/word` } } }),
      "checks/a.cjs": `require("assert").match(require("fs").readFileSync("/etc/word", "utf8"), /${word}/);`,
    });
    allow("baseline");
    expectExit(await command(folder, ["image", "build", "--trust"]), 0);
    allow("restricted");
    expectExit(await pkgtest(folder, ["--trust"]), 0);
  });
});

test("pkgtest in a pod uses its service account", async () => {
  const services = await openServices("kubernetes");
  onTestFinished(services.close);
  const [image] = (await services.engine.images.idOf((await services.ensure()).name)).split(" ");
  allow("privileged");
  const container = {
    name: "runner",
    image,
    command: ["node", "/app/dist/pkgtest.js", "clean", "--engine", "kubernetes"],
    // The test cluster has nothing that routes to a service's address.
    env: [
      { name: "KUBERNETES_SERVICE_HOST", value: "10.250.0.1" },
      { name: "KUBERNETES_SERVICE_PORT", value: /:(\d+)"/.exec(fs.readFileSync(process.env.KUBECONFIG, "utf8"))[1] },
    ],
    volumeMounts: [{ name: "app", mountPath: "/app", readOnly: true }],
  };
  const volumes = [{ name: "app", hostPath: { path: ROOT } }];
  const remove = apply({
    apiVersion: "v1",
    kind: "Pod",
    metadata: { name: "runner" },
    spec: { serviceAccountName: "pkgtest", restartPolicy: "Never", containers: [container], volumes },
  });
  await until(() => /Succeeded|Failed/.test(phases().join()));
  const said = kubectl("logs runner");
  remove();
  expect(said).toContain("no pod is left");
});
