// Real engines and images for tests, without the CLI.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { readEnvironment } from "../../src/base/environment.js";
import { ownFile } from "../../src/base/own-files.js";
import { DEFAULTS, NO_NETWORK } from "../../src/config/defaults.js";
import { assemble } from "../../src/config/settings.js";
import { variableSettings } from "../../src/config/variables.js";
import { openImages } from "../../src/images/open.js";
import { openRegistry } from "../../src/registry/open.js";
import { connectSandbox, streamIn } from "../../src/sandbox/connect.js";
import { openEngine } from "../../src/sandbox/engines/open.js";

const ROOT = ownFile(".");
export const LIMITS = DEFAULTS.sandbox.limits;
export const signal = new AbortController().signal;

export function sandboxConfig(changes = {}) {
  const lists = { setup: [], path: [], secrets: [], passFiles: [], npmrcFiles: [], ports: [] };
  return { ...lists, python: false, env: {}, network: NO_NETWORK, limits: LIMITS, ...changes };
}

/** An engine and its images, with the events that they emit. `node` is the newest release of Node 22. */
export async function openServices(choice, variables = {}, imageOptions = {}) {
  const environment = readEnvironment({ ...process.env, CI: undefined, ...variables }, ROOT);
  const events = [];
  const emit = (event) => events.push(event);
  const registry = await openRegistry({
    environment: readEnvironment(),
    folder: ROOT,
    emit,
    npmrcFiles: [],
    offline: false,
    signal,
  });
  const engine = await openEngine({ choice, config: await engineConfigIn(environment), environment, emit });
  const options = {
    engine,
    source: "npm",
    registry,
    environment,
    offline: false,
    signal,
    emit,
    runSetup,
    ...imageOptions,
  };
  const versions = Object.keys((await registry.versions(`node-linux-${engine.architecture}`)).versions);
  const newest = (major) =>
    versions
      .filter((v) => v.startsWith(`${major}.`))
      .sort((a, b) => a.localeCompare(b, "en", { numeric: true }))
      .at(-1);
  const images = openImages(options);
  const ensure = (sandbox = {}, request = {}) =>
    images.ensure({ node: newest(22), toolchain: false, sandbox: sandboxConfig(sandbox), ...request });
  const close = () => Promise.all([engine.close(), registry.close()]);
  return { engine, environment, events, ensure, newest, close };
}

/** As the `PKGTEST_*` variables give it. */
export async function engineConfigIn(environment) {
  const { sandbox, kubernetes } = assemble(await variableSettings(environment));
  return { runtime: sandbox?.runtime, kubernetes };
}

/** Starts a sandbox whose every name resolves, and whose every connection is answered with its target. */
export async function startSandbox(engine, image, { mounts = [], limits = {} } = {}) {
  const spec = { image: image.name, runId: "test", mounts, limits: { ...LIMITS, ...limits } };
  const container = await engine.start(spec);
  const sandbox = await connect(container);
  for (const mount of container.unmounted) await streamIn(sandbox, mount);
  return { container, sandbox, sh: (script) => sh(sandbox, script) };
}

function connect(container) {
  const network = { lookup: () => [80, 443], accept: (target, stream) => stream.end(JSON.stringify(target)).resume() };
  return connectSandbox(container, network, LIMITS);
}

async function sh(sandbox, script) {
  let output = "";
  const onOutput = (chunk) => (output += chunk);
  const outcome = await sandbox.exec({
    argv: ["sh", "-c", script],
    cwd: "/",
    env: {},
    path: [],
    timeoutMs: 200_000,
    onOutput,
  });
  return { ...outcome, output: output.trim() };
}

/** Set-up with no network. */
async function runSetup(container, commands) {
  const sandbox = await connect(container);
  for (const command of commands) {
    const { exitCode, output } = await sh(sandbox, command);
    if (exitCode !== 0) throw new Error(`${command}: ${output}`);
  }
}

/** Podman with a store of its own, which stays between test runs as Docker's does. */
export function podmanVariables() {
  const folder = path.join(os.tmpdir(), "pkgtest-tests-podman");
  const file = path.join(folder, "storage.conf");
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(file, `[storage]\ndriver = "overlay"\ngraphroot = "${folder}/graph"\nrunroot = "${folder}/run"\n`);
  return { CONTAINERS_STORAGE_CONF: file, DOCKER_HOST: undefined };
}

/** An engine that sees neither the temporary folder nor the cache. Its images stay between test runs. */
export async function startBlindDaemon(name) {
  const folder = `/var/tmp/pkgtest-tests-remote-${name}`;
  const hidden = [os.tmpdir(), readEnvironment().cacheFolder];
  for (const made of [folder, ...hidden]) fs.mkdirSync(made, { recursive: true });
  fs.writeFileSync(`${folder}/daemon.json`, "{}");
  const port = await freePort();
  const socket = `${folder}/api.sock`;
  fs.rmSync(socket, { force: true });
  const host = name === "docker" ? `tcp://127.0.0.1:${port}` : `unix://${socket}`;
  const command = {
    docker: `dockerd --config-file ${folder}/daemon.json --data-root ${folder}/data --exec-root ${folder}/exec --pidfile ${folder}/pid
      -H ${host} --tls=false --bridge=none --iptables=false --ip6tables=false --ip-forward=false --ip-masq=false`,
    podman: `podman --root ${folder}/data --runroot ${folder}/run --tmpdir ${folder}/tmp --cgroup-manager=cgroupfs
      --events-backend=file --runtime=runc system service --time=0 ${host}`,
  }[name];
  const script =
    'for folder in "$1" "$2"; do mkdir -p "$folder"; mount -t tmpfs hidden "$folder"; done; shift 2; exec "$@"';
  const args = [
    "--mount",
    "setpriv",
    "--pdeathsig",
    "TERM",
    "sh",
    "-ec",
    script,
    "sh",
    ...hidden,
    ...command.split(/\s+/),
  ];
  const daemon = spawn("unshare", args, { cwd: "/", stdio: "ignore" });
  const exited = once(daemon, "exit");
  await until(
    async () =>
      daemon.exitCode !== null ||
      fs.existsSync(socket) ||
      (await fetch(`http://127.0.0.1:${port}/_ping`).catch(() => {}))?.ok,
  );
  if (daemon.exitCode !== null) throw new Error(`${name} did not start: these tests need root`);
  return { variables: { DOCKER_HOST: host }, stop: () => daemon.kill() && exited };
}

export async function freePort() {
  const server = (await import("node:net")).createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export async function until(holds, limitMs = 60_000) {
  for (
    const deadline = Date.now() + limitMs;
    !(await holds());
    await new Promise((resolve) => setTimeout(resolve, 50))
  ) {
    if (Date.now() > deadline) throw new Error(`still not so after ${limitMs} ms: ${holds}`);
  }
}

/** The host's processes whose command line holds `marker`, which sees into every local engine's sandboxes. */
export function processesWith(marker) {
  return execFileSync("ps", ["-eo", "args"], { encoding: "utf8" })
    .split("\n")
    .filter((line) => line.includes(marker));
}
