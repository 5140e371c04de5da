import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import https from "node:https";
import path from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { readEnvironment } from "../../../src/base/environment.js";
import { candidates } from "../../../src/sandbox/engines/docker/candidates.js";
import { connect } from "../../../src/sandbox/engines/docker/daemon.js";
import { openEngine } from "../../../src/sandbox/engines/open.js";
import { namespaceFix } from "../../../src/sandbox/engines/user-namespaces.js";
import { folderWith, writeFiles } from "../../support/cli.js";

/** Answers the three questions that are put to an engine before any container is. */
async function fakeEngine(at, { api = "1.41", oldest = "1.12", info = {}, headers = {}, tls } = {}) {
  const limits = { MemoryLimit: true, PidsLimit: true, CpuCfsQuota: true };
  const answers = {
    "/info": { ServerVersion: "9.9", OSType: "linux", Architecture: "x86_64", NCPU: 2, ...limits, ...info },
    "/version": { ApiVersion: api, MinAPIVersion: oldest },
  };
  const paths = [];
  const answer = (request, response) => {
    paths.push(request.url);
    response
      .writeHead(200, { "api-version": api, ...headers })
      .end(JSON.stringify(answers[request.url] ?? { Id: "x" }));
  };
  const server = tls ? https.createServer(tls, answer) : http.createServer(answer);
  if (at) fs.mkdirSync(path.dirname(at), { recursive: true });
  await once(at ? server.listen(at) : server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { paths, host: at ? `unix://${at}` : `tcp://127.0.0.1:${server.address().port}` };
}

function environmentOf(variables = {}, platform = "linux") {
  const home = variables.HOME ?? folderWith();
  return { ...readEnvironment({ HOME: home, XDG_RUNTIME_DIR: `${home}/run`, PATH: "", ...variables }), platform };
}

async function open(choice, variables) {
  const events = [];
  const engine = await openEngine({
    choice,
    environment: environmentOf(variables),
    emit: (event) => events.push(event),
  });
  onTestFinished(() => engine.close());
  return { engine, events };
}

const reach = (address, variables) => connect({ origin: "test", ...address }, environmentOf(variables));

function contextFiles(name, host) {
  const id = createHash("sha256").update(name).digest("hex");
  return { [`.docker/contexts/meta/${id}/meta.json`]: { Name: name, Endpoints: { docker: { Host: host } } } };
}

describe("where it looks", () => {
  test("DOCKER_HOST, then the context, then the usual sockets", () => {
    const HOME = folderWith({
      ".docker/config.json": { currentContext: "work" },
      ...contextFiles("work", "ssh://work.test"),
    });
    const found = candidates("auto", environmentOf({ HOME, DOCKER_HOST: "tcp://a.test:2376" }));
    expect(found.slice(0, 2)).toMatchObject([
      { host: "tcp://a.test:2376", tlsFolder: `${HOME}/.docker` },
      { host: "ssh://work.test", tlsFolder: undefined },
    ]);
    expect([...new Set(found.slice(2).map(({ origin }) => origin))].join()).toBe(
      "Docker,Docker Desktop,rootless Docker,Colima,Rancher Desktop,OrbStack,rootless Podman,Podman,Podman machine",
    );
  });

  test("named pipes on Windows, and only Podman's sockets for Podman", () => {
    expect(candidates("docker", environmentOf({}, "win32")).map(({ host }) => host)).toEqual([
      "npipe:////./pipe/dockerDesktopLinuxEngine",
      "npipe:////./pipe/docker_engine",
    ]);
    expect(candidates("podman", environmentOf()).filter(({ host }) => !host.includes("podman"))).toEqual([]);
  });

  test("goes on from a dead DOCKER_HOST to DOCKER_CONTEXT's engine, and says so", async () => {
    const HOME = folderWith({ ".docker/config.json": "{ broken" });
    writeFiles(HOME, contextFiles("b", (await fakeEngine()).host));
    const { engine, events } = await open("auto", { HOME, DOCKER_HOST: `unix://${HOME}/gone`, DOCKER_CONTEXT: "b" });
    expect(engine.description).toBe('Docker 9.9 (Docker context "b")');
    expect(events).toEqual([{ type: "notice", message: expect.stringContaining("/gone): no such socket") }]);
  });

  test("tells Podman from Docker by its answer", async () => {
    const HOME = folderWith();
    await fakeEngine(`${HOME}/run/podman/podman.sock`, { headers: { "libpod-api-version": "5.0.0" } });
    const { engine, events } = await open("podman", { HOME, DOCKER_HOST: (await fakeEngine()).host });
    expect([engine.name, engine.description]).toEqual(["podman", "Podman 9.9 (rootless Podman)"]);
    expect(events.filter(({ type }) => type === "notice")).toEqual([]);
  });

  test("passes over a rootless Podman that has only the one user", async () => {
    const asUser = vi.spyOn(process, "getuid").mockReturnValue(1234);
    onTestFinished(() => asUser.mockRestore());
    const PATH = folderWith({ podman: '#!/bin/sh\necho "         0       1234          1"\n' });
    await expect(open("podman", { PATH })).rejects.toMatchObject({
      message: expect.stringContaining("no subordinate user ids"),
      hint: expect.stringContaining("--add-subuids"),
    });
  });

  test("gives the command that makes bubblewrap work", async () => {
    await expect(open("bubblewrap")).rejects.toMatchObject({
      message: expect.stringContaining("bubblewrap: not installed"),
      hint: "Run: sudo apt-get install bubblewrap",
    });
    const PATH = folderWith({ bwrap: '#!/bin/sh\n[ "$1" = --version ] || { echo "No permissions" >&2; exit 1; }\n' });
    await expect(open("bubblewrap", { PATH })).rejects.toThrow("bubblewrap: No permissions");
    const ubuntu = { "kernel.apparmor_restrict_unprivileged_userns": "1", "kernel.unprivileged_userns_clone": "1" };
    expect(namespaceFix((name) => ubuntu[name])).toMatch(
      /^AppArmor.*sysctl -w kernel.apparmor_restrict_unprivileged_userns=0$/,
    );
    expect(namespaceFix(() => undefined)).toBeUndefined();
  });
});

describe("what it accepts", () => {
  test.each([
    ["1.41", "1.12", "v1.41"],
    ["1.52", "1.44", "v1.52"],
    ["1.60", "1.40", "v1.52"],
    ["1.70", "1.58", "v1.58"],
  ])("an engine with API %s down to %s is asked in %s", async (api, oldest, expected) => {
    const { host, paths } = await fakeEngine(undefined, { api, oldest });
    await (await open("docker", { DOCKER_HOST: host })).engine.images.idOf("a");
    expect(paths.at(-1)).toBe(`/${expected}/images/a/json`);
  });

  test.each([
    [{ api: "1.40" }, "needs 1.41"],
    [{ info: { OSType: "windows" } }, "switch it to Linux containers"],
    [{ info: { Architecture: "s390x" } }, "x64 and arm64"],
  ])("%j is refused", async (answers, reason) => {
    await expect(reach(await fakeEngine(undefined, answers))).rejects.toThrow(reason);
  });

  test("reports the engine's architecture, and the limits that it lacks", async () => {
    const { host } = await fakeEngine(undefined, { info: { Architecture: "aarch64", MemoryLimit: false } });
    expect((await open("docker", { DOCKER_HOST: host })).engine).toMatchObject({
      architecture: "arm64",
      unenforcedLimits: ["memory"],
    });
  });

  test.each([
    ["1", "systemd", ["memory", "pids", "cpus"]],
    ["2", "cgroupfs", ["memory", "pids", "cpus"]],
    ["2", "systemd", []],
  ])("rootless Podman on cgroup v%s with %s does not enforce %j", async (CgroupVersion, CgroupDriver, unenforced) => {
    const answers = {
      headers: { "libpod-api-version": "4.3.1" },
      info: { Rootless: true, CgroupVersion, CgroupDriver },
    };
    const { engine } = await open("podman", { DOCKER_HOST: (await fakeEngine(undefined, answers)).host });
    expect(engine.unenforcedLimits).toEqual(unenforced);
  });

  test("TLS presents the client's certificate and checks the engine's", async () => {
    const tlsFolder = folderWith();
    const request =
      "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem -subj /CN=test";
    execFileSync("openssl", [...request.split(" "), "-addext", "subjectAltName=IP:127.0.0.1"], {
      cwd: tlsFolder,
      stdio: "ignore",
    });
    const [cert, key] = ["cert.pem", "key.pem"].map((name) => fs.readFileSync(path.join(tlsFolder, name)));
    const { host } = await fakeEngine(undefined, { tls: { cert, key, ca: cert, requestCert: true } });
    await expect(reach({ host, tlsFolder })).rejects.toThrow(/self.signed/);
    writeFiles(tlsFolder, { "ca.pem": cert });
    const { engine } = await open("docker", { DOCKER_HOST: host, DOCKER_TLS_VERIFY: "1", DOCKER_CERT_PATH: tlsFolder });
    expect(engine.description).toBe("Docker 9.9 (DOCKER_HOST)");
  });

  test("ssh is the user's own, cannot ask about a host key, and takes no flag from the address", async () => {
    const PATH = folderWith();
    await fakeEngine(`${PATH}/engine.sock`);
    const relay = `fs.writeFileSync("${PATH}/args", process.argv.slice(2).join(" "));
      process.stdin.pipe(require("net").connect("${PATH}/engine.sock")).pipe(process.stdout);`;
    writeFiles(PATH, { ssh: `#!${process.execPath}\nconst fs = require("fs");\n${relay}` });
    const { engine } = await open("docker", { PATH, DOCKER_HOST: "ssh://me@-build.test:2222" });
    expect(await engine.images.idOf("a")).toBe("x");
    expect(fs.readFileSync(`${PATH}/args`, "utf8")).toMatch(
      /BatchMode=yes .*-l me -p 2222 -- -build.test docker system dial-stdio$/,
    );

    const refusing = folderWith({ ssh: '#!/bin/sh\necho "Host key verification failed." >&2; exit 255\n' });
    await expect(reach({ host: "ssh://build.test" }, { PATH: refusing })).rejects.toThrow(
      "Host key verification failed",
    );
  });
});
