// The network rules as a package meets them. Every server is on loopback.
import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ALL_MANAGERS, expectExit, folderWith, inSuite, pkgtest, samplePackage } from "../support/cli.js";
import { certificateFor, serve } from "../support/fake-registry.js";
import { slowTest } from "../support/slow.js";

const HOST = "host.silo.internal";

const GET = `module.exports = (url) => new Promise((resolve) => {
  require(url.split(":")[0]).get(url, (answer) => answer.setEncoding("utf8").once("data", resolve)).on("error", () => resolve("refused"));
});`;

test("a package reaches what the rules open, in their phase, and every attempt is in the report", async () => {
  const certificate = certificateFor(HOST);
  const hello = (_, response) => response.end("hello");
  const [always, atInstall, closed] = [await serve(hello, certificate), await serve(hello), await serve(hello)];
  const urls = {
    always: `https://${HOST}:${always.port}/`,
    atInstall: `http://${HOST}:${atInstall.port}/`,
    closed: `http://${HOST}:${closed.port}/`,
    loopback: closed.url,
    denied: "https://BAD.example.test./",
    unlisted: "http://stats.other.test/",
  };
  const tryAll = (open) => `(async () => {
    for (const [name, url] of Object.entries(${JSON.stringify(urls)})) {
      const expected = ${JSON.stringify(open)}.includes(name) ? "hello" : "refused";
      require("assert").strictEqual(name + " " + (await require("sample-pkg/get.js")(url)), name + " " + expected);
    }
  })();`;
  const network = {
    allow: [`${HOST}:${always.port}`, "*.example.test"],
    installAllow: [`${HOST}:${atInstall.port}`],
    deny: ["bad.example.test"],
  };
  const folder = folderWith({
    ...samplePackage({ manifest: { scripts: { postinstall: "node install.js" } }, config: { sandbox: { network } } }),
    "get.js": GET,
    "install.js": tryAll(["always", "atInstall"]),
    "checks/a.cjs": `${tryAll(["always"])} require("dns").resolveTxt("only-looked-up.test", () => {});`,
  });
  const authorities = path.join(folder, "authorities.pem");
  const machines = process.env.NODE_EXTRA_CA_CERTS ? fs.readFileSync(process.env.NODE_EXTRA_CA_CERTS) : "";
  fs.writeFileSync(authorities, `${machines}\n${certificate.cert}`);

  const run = await pkgtest(folder, ["--trust"], { NODE_EXTRA_CA_CERTS: authorities });
  expectExit(run, 0);
  const attempts = run.projects[0].network.map(
    ({ phase, host, port, allowed, count }) => `${phase} ${host}:${port} ${allowed} ${count}`,
  );
  expect(attempts.sort()).toEqual(
    [
      `install ${HOST}:${always.port} true 1`,
      `install ${HOST}:${atInstall.port} true 1`,
      `test ${HOST}:${always.port} true 1`,
      `test ${HOST}:${atInstall.port} false 1`,
      "test only-looked-up.test:null false 1",
      ...["install", "test"].flatMap((phase) => [
        `${phase} bad.example.test:443 false 1`,
        `${phase} stats.other.test:80 false 1`,
      ]),
    ].sort(),
  );
  expect([always, atInstall, closed].map(({ seen }) => seen.length)).toEqual([2, 1, 0]);
  expect(run.findings.map(({ kind }) => kind)).toContain("network-blocked");
});

test("a test that opens too many connections or looks up too many names fails, and the next goes on", async () => {
  const { port } = await serve(() => {});
  const sandbox = { network: { allow: [`${HOST}:${port}`] }, limits: { connections: 4, dnsNames: 6 } };
  const run = await pkgtest(
    folderWith({
      ...samplePackage({ config: { sandbox } }),
      "checks/a.cjs": `for (let i = 0; i < 8; i++) require("net").connect(${port}, "${HOST}").on("error", () => {}).on("close", () => process.exit(0));`,
      "checks/b.cjs": 'for (let i = 0; i < 12; i++) require("dns").lookup("name" + i + ".test", () => {});',
      "checks/c.cjs": 'require("sample-pkg");',
    }),
    ["--trust"],
  );
  expectExit(run, 44);
  expect(inSuite(run, "file").map(({ limit, status }) => limit ?? status)).toEqual([
    "connections",
    "dnsNames",
    "passed",
  ]);
});

slowTest("a git dependency installs over https once its host is allowed", async () => {
  const certificate = certificateFor(HOST);
  const fromGit = { name: "from-git", version: "1.0.0" };
  const port = await serveGit(certificate, {
    "package.json": fromGit,
    // Yarn Berry packs a repository with the manager whose lockfile it finds there.
    "package-lock.json": { ...fromGit, lockfileVersion: 3, packages: { "": fromGit } },
    "index.js": 'module.exports = "git";',
  });
  const manifest = { dependencies: { "from-git": `git+https://${HOST}:${port}/repo.git` } };
  const config = { packageManagers: ALL_MANAGERS, sandbox: { network: { installAllow: [`${HOST}:${port}`] } } };
  const folder = folderWith({
    ...samplePackage({ manifest, config }),
    "index.js": 'module.exports = require("from-git");',
    "checks/a.cjs": 'require("assert").strictEqual(require("sample-pkg"), "git");',
  });
  const run = await pkgtest(folder, ["--trust"], { GIT_SSL_CAINFO: certificate.certFile });
  expectExit(run, 0);
  expect(run.projects.map(({ network }) => network)).toMatchObject(
    Array(5).fill([{ host: HOST, port, phase: "install", allowed: true }]),
  );
  expect(run.findings.map(({ kind }) => kind)).not.toContain("secret-access");
});

/** Serves a repository of these files with git's smart protocol, and gives the port. */
async function serveGit(certificate, files) {
  const cwd = folderWith(files);
  const settings = ["user.name=t", "user.email=t@example.test", "commit.gpgsign=false"].flatMap((each) => ["-c", each]);
  for (const args of [["init"], ["add", "."], ["commit", "-m", "First"]])
    execFileSync("git", [...settings, ...args], { cwd, stdio: "pipe" });
  const { port } = await serve((request, response) => {
    const isListing = request.method === "GET";
    const env = { ...process.env, GIT_PROTOCOL: request.headers["git-protocol"] };
    const git = spawn("git", ["upload-pack", "--stateless-rpc", ...(isListing ? ["--advertise-refs"] : []), "."], {
      cwd,
      env,
    });
    response.writeHead(200, {
      "content-type": `application/x-git-upload-pack-${isListing ? "advertisement" : "result"}`,
    });
    if (isListing) response.write("001e# service=git-upload-pack\n0000");
    request.pipe(git.stdin.on("error", () => {}));
    git.stdout.pipe(response);
  }, certificate);
  return port;
}
