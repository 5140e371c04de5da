// The registry image source, against Debian's docker-registry on loopback. No test names any other registry.
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { isSaved, loadImage, saveImage } from "../../src/images/saved.js";
import { candidates } from "../../src/sandbox/engines/docker/candidates.js";
import { connect } from "../../src/sandbox/engines/docker/daemon.js";
import { followProgress } from "../../src/sandbox/engines/docker/progress.js";
import { filesTar } from "../../src/sandbox/engines/files-tar.js";
import { expectExit, folderWith, pkgtest, samplePackage, writeFiles } from "../support/cli.js";
import { freePort, openServices, signal, startSandbox, until } from "../support/engines.js";
import { slowTest } from "../support/slow.js";
import { onTerminal } from "../support/terminal.js";

const LOGIN = { username: "tester", password: "open sesame" };
const HTPASSWD = "tester:$2b$04$abcdefghijklmnopqrstuu/LVz6MZlItEy42I2juLihZ66HnQx/cy\n";
const OFFICIAL_LAYOUT = `
RUN echo node:x:1000:1000::/home/node:/bin/bash >>/etc/passwd && echo node:x:1000: >>/etc/group \\
 && mkdir -p /opt/yarn-v1.22.22/bin && printf '#!/bin/sh\\necho 1.22.22\\n' >/opt/yarn-v1.22.22/bin/yarn \\
 && ln -s /opt/yarn-v1.22.22/bin/yarn /usr/local/bin/yarn && ln -s /opt/yarn-v1.22.22/bin/yarn /usr/local/bin/yarnpkg \\
 && printf '#!/bin/sh\\necho on stdout; exec "$@"\\n' >/usr/local/bin/docker-entrypoint.sh \\
 && chmod +x /usr/local/bin/docker-entrypoint.sh && rm -r /etc/ssl/certs
ENV YARN_VERSION=1.22.22
ENTRYPOINT ["docker-entrypoint.sh"]
CMD ["node"]`;

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "pkgtest-test-"));
const loggedIn = { DOCKER_CONFIG: folder };
let [host, server, daemon, plain, base, before] = [];

async function buildImage(name, instructions, files = {}) {
  const context = await filesTar({ ...files, Dockerfile: Buffer.from(`FROM ${base}\n${instructions}`) });
  await followProgress(await daemon.client.buildImage(context, { t: name, networkmode: "none" }));
}

async function open(source, variables = loggedIn, options = {}) {
  const services = await openServices("docker", variables, { source, ...options });
  onTestFinished(services.close);
  return services;
}

async function removeNewImages() {
  const images = (await plain.engine.images.list()).filter(
    ({ name }) => /-registry/.test(name) && !before.includes(name),
  );
  for (const { name } of images.sort((a, b) => b.createdMs - a.createdMs)) await plain.engine.images.remove(name);
}

beforeAll(async () => {
  host = `127.0.0.1:${await freePort()}`;
  writeFiles(folder, {
    htpasswd: HTPASSWD,
    "config.json": { auths: { [host]: { auth: btoa(`${LOGIN.username}:${LOGIN.password}`) } } },
    "registry.yml": {
      version: "0.1",
      http: { addr: host },
      storage: { filesystem: { rootdirectory: `${folder}/data` } },
      auth: { htpasswd: { realm: "test", path: `${folder}/htpasswd` } },
    },
  });
  server = spawn("docker-registry", ["serve", `${folder}/registry.yml`], { stdio: "ignore" });
  plain = await openServices("docker");
  await plain.ensure();
  before = (await plain.engine.images.list()).map(({ name }) => name);
  base = before.find((name) => name.includes(`:base-${plain.newest(22)}-npm-minimal-`));
  daemon = await connect(candidates("docker", plain.environment)[0], plain.environment);

  const official = `${host}/library/node:${plain.newest(22)}-slim`;
  await buildImage(official, OFFICIAL_LAYOUT);
  await until(() => fetch(`http://${host}/v2/`).catch(() => {}));
  await followProgress(await daemon.client.getImage(official).push({ authconfig: LOGIN }));
  await daemon.client.getImage(official).remove();
});

afterAll(async () => {
  server?.kill();
  await removeNewImages();
  daemon?.agent.destroy();
  await plain?.close();
  fs.rmSync(folder, { recursive: true, force: true });
});

slowTest("a mirror that wants a login is an error, also for auto", async () => {
  const { ensure } = await open("auto", { DOCKER_CONFIG: folderWith() });
  await expect(ensure({ imageMirror: host })).rejects.toMatchObject({ hint: expect.stringContaining("docker login") });
});

test("the official layout becomes a sandbox, which CI's cache alone can bring back", async () => {
  const variables = { ...loggedIn, CI: "true", PKGTEST_CACHE_DIR: folderWith() };
  const { engine, ensure, events } = await open("auto", variables);
  const image = await ensure({ imageMirror: host });
  expect(image).toMatchObject({ source: "registry", libc: "glibc", nodePrefix: "/usr/local" });
  expect(events.filter(({ type }) => type === "notice")).toEqual([]);
  expect(events).toContainEqual({
    type: "task",
    label: `Pulling ${host}/library/node:${image.node}-slim`,
    state: "done",
  });

  const { sh, container } = await startSandbox(engine, image);
  const { output } = await sh("id -un; echo $HOME $YARN_VERSION; readlink /usr/local/bin/yarn");
  expect(output).toBe("sandbox\n/sandbox/home 1.22.22\n../lib/node_modules/corepack/dist/yarn.js");
  expect(Number((await sh("grep -c BEGIN /etc/ssl/certs/ca-certificates.crt")).output)).toBeGreaterThan(100);
  await container.remove();

  await removeNewImages();
  expect(await engine.images.idOf(image.name)).toBeUndefined();
  const offline = await open("registry", variables, { offline: true });
  expect(await offline.ensure({ imageMirror: host })).toEqual(image);
});

/** An image of one file, which cannot start. */
async function buildEmptyImage(name, platform) {
  const context = await filesTar({ Dockerfile: Buffer.from(`FROM scratch\nCOPY Dockerfile /${randomUUID()}`) });
  await followProgress(await daemon.client.buildImage(context, { t: name, platform }));
}

slowTest("a saved image that loads and does not start is dropped", async () => {
  const name = `localhost/pkgtest:base-registry-${randomUUID().slice(0, 8)}`;
  const options = { ...(await open("registry", { PKGTEST_CACHE_DIR: folderWith() })), signal };
  await buildEmptyImage(name);
  await saveImage(name, options);
  await options.engine.images.remove(name);
  expect(await loadImage(name, options)).toBe(false);
  expect([isSaved(name, options.environment), await options.engine.images.idOf(name)]).toEqual([false, undefined]);
});

slowTest("an image of another architecture is refused, from the engine or from a registry", async () => {
  const other = plain.engine.architecture === "x64" ? "arm64" : "amd64";
  const image = `${host}/foreign:${randomUUID()}`;
  const refusal = { message: expect.stringContaining(`for ${other}`), hint: expect.stringContaining("--platform") };
  await buildEmptyImage(image, `linux/${other}`);
  await expect((await open("registry")).ensure({ image })).rejects.toMatchObject(refusal);

  await followProgress(await daemon.client.getImage(image).push({ authconfig: LOGIN }));
  await plain.engine.images.remove(image);
  await expect((await open("registry")).ensure({ image })).rejects.toMatchObject(refusal);
  expect(await plain.engine.images.idOf(image)).toBeUndefined();
});

slowTest(
  "a pinned Node that npm does not list is asked of the registry, and skipped by name if that lacks it too",
  async () => {
    const manifest = { name: "pinned", version: "1.0.0", engines: { node: "22" } };
    const files = { "package.json": manifest, "index.js": "", ".nvmrc": "22.99.0\n" };
    const project = folderWith({ ...files, "pkgtest.yaml": { sandbox: { imageMirror: host } } });
    const flags = [
      "--pkg-manager",
      "npm",
      "--image-source",
      "registry",
      "--engine",
      "docker",
      "--install-only",
      "--trust",
    ];
    const run = await pkgtest(project, flags, loggedIn);
    expectExit(run, 0);
    expect(run.projects.map(({ status, reason }) => reason ?? status)).toEqual([
      "passed",
      expect.stringMatching(/nvmrc pins Node 22.99.0/),
    ]);
    expectExit(await pkgtest(project, [...flags, "--node", "22.99.0"], loggedIn), 1);
  },
);

slowTest("auto falls back on npm with a notice when no registry answers, and registry does not", async () => {
  const imageMirror = `127.0.0.1:${await freePort()}`;
  const variables = { PKGTEST_CACHE_DIR: folderWith() };
  for (const tries of [1, 0]) {
    const { ensure, events } = await open("auto", variables);
    expect((await ensure({ imageMirror })).source).toBe("npm");
    expect(events).toContainEqual({ type: "notice", message: expect.stringMatching(/Could not pull 127.*node-linux/) });
    expect(events.filter(({ state }) => state === "failed")).toHaveLength(tries * 2);
  }
  await expect((await open("registry", variables)).ensure({ imageMirror })).rejects.toThrow("Could not pull");
  await expect((await open("auto", variables)).ensure({ imageMirror, image: "node:{node}-alpine" })).rejects.toThrow(
    "alpine",
  );
});

slowTest("the user's own image is followed when it changes, and must hold the Node that is asked for", async () => {
  const image = `${host}/own:${randomUUID()}`;
  onTestFinished(() => plain.engine.images.remove(image));
  for (const word of ["one", "two"]) {
    await buildImage(image, `ENV WORD=${word}`);
    const { engine, ensure } = await open("npm");
    const { sh, container } = await startSandbox(engine, await ensure({ image }));
    expect((await sh("echo $WORD")).output).toBe(word);
    await container.remove();
  }
  await expect(plain.ensure({ image }, { node: plain.newest(24) })).rejects.toThrow(`has Node ${plain.newest(22)}`);
});

slowTest("an image with BusyBox for its tools, as Alpine has, runs tests and a shell", async () => {
  const image = `${host}/busybox:${randomUUID()}`;
  onTestFinished(() => plain.engine.images.remove(image));
  const instructions = `COPY busybox /busybox/
RUN chmod +x /busybox/busybox && /busybox/busybox --install -s /busybox && ln -sf /busybox/busybox /bin/sh \\
 && ln -sf /busybox/busybox /usr/bin/env
ENV PATH=/usr/local/bin:/busybox`;
  await buildImage(image, instructions, { busybox: fs.readFileSync("/bin/busybox") });
  const entry = {
    fileTests: { testMatch: "checks/*.cjs", runWith: ["tsx"] },
    scriptTests: { name: "tar", script: "tar 2>&1 | grep BusyBox" },
  };
  const project = folderWith(samplePackage({ config: { sandbox: { image } }, entry }));
  const run = await pkgtest(project, ["--engine", "docker"]);
  expectExit(run, 0);
  expect(run.tests.map(({ suite }) => suite)).toEqual(["install", "file", "script"]);

  const terminal = onTerminal(project, ["shell", "--engine", "docker"]);
  await terminal.shows(/\$ /);
  terminal.type("node src/checks/a.cjs && exit 7\r");
  expect(await terminal.code).toBe(7);
});
