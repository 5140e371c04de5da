// A registry or a cache that lets an install down is exit 1, and never the package's failure.
import { execFileSync } from "node:child_process";
import { randomBytes, randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readEnvironment } from "../../src/base/environment.js";
import { listRegistryEntries, removeRegistryEntry } from "../../src/registry/cache-entries.js";
import { ALL_MANAGERS, expectExit, folderWith, pkgtest, samplePackage, start } from "../support/cli.js";
import { fakeRegistry } from "../support/fake-registry.js";

/** A package whose one dependency comes from a registry on loopback, under a scope that no cache has seen. */
async function packageWithDependency({ files = undefined, field = "dependencies", npmrc = "" } = {}) {
  const registry = await fakeRegistry();
  const scope = `@faults-${randomUUID()}`;
  await registry.publish({ name: `${scope}/dep` }, files);
  const entries = async () =>
    (await listRegistryEntries(readEnvironment().cacheFolder)).filter(({ name }) => name.startsWith(scope));
  onTestFinished(async () => void (await Promise.all((await entries()).map(removeRegistryEntry))));
  const folder = folderWith({
    ...samplePackage({ manifest: { [field]: { [`${scope}/dep`]: "1.0.0" } } }),
    ".npmrc": `${scope}:registry=${registry.url}\nfetch-retry-mintimeout=10\n${npmrc}`,
    "checks/a.cjs": 'require("sample-pkg");',
  });
  return { registry, folder, entries };
}

function expectTrouble(run, message) {
  expectExit(run, 1);
  expect(run.projects.length).toBeGreaterThan(0);
  for (const project of run.projects)
    expect(project).toMatchObject({ status: "error", error: { message: expect.stringMatching(message) } });
  expect(run.findings.filter(({ severity }) => severity === "error")).toEqual([]);
}

const onTarball = (spoil) => (request, response) => request.url.endsWith(".tgz") && (spoil(response) ?? true);

test("a wrong hash, under every manager", async () => {
  const { registry, folder } = await packageWithDependency();
  registry.intercept = onTarball((response) => response.end("other bytes"));
  const config = { ...samplePackage()["pkgtest.yaml"], packageManagers: ALL_MANAGERS };
  fs.writeFileSync(path.join(folder, "pkgtest.yaml"), JSON.stringify(config));
  const run = await pkgtest(folder);
  expectTrouble(run, /sha512 hash/);
  expect(run.projects).toHaveLength(5);
  expect(registry.seen.length).toBeLessThanOrEqual(1 + 3 * 5);
});

test.each([
  ["429", (_, response) => response.writeHead(429).end(), /429/, {}],
  [
    "503 for an optional dependency",
    (_, response) => response.writeHead(503).end(),
    /503/,
    { field: "optionalDependencies" },
  ],
  ["a stall", onTarball(() => {}), /sent nothing/, { npmrc: "fetch-timeout=1500" }],
  [
    "a short body",
    onTarball(
      (response) => void response.writeHead(200, { "content-length": 99 }).write("x", () => response.destroy()),
    ),
    /cut short/,
    {},
  ],
])("%s", async (_name, intercept, message, options) => {
  const { registry, folder } = await packageWithDependency(options);
  registry.intercept = intercept;
  expectTrouble(await pkgtest(folder), message);
});

test("a dependency that does not exist is the package's failure", async () => {
  const { registry, folder } = await packageWithDependency();
  registry.intercept = (_, response) => response.writeHead(404).end();
  expectExit(await pkgtest(folder), 44);
});

test("with a token's variable unset, an optional dependency is skipped, and a needed one names the variable", async () => {
  const runWith = async (field) => {
    const { registry, folder } = await packageWithDependency({ field });
    registry.intercept = (_, response) => response.writeHead(404).end();
    fs.appendFileSync(path.join(folder, ".npmrc"), `//127.0.0.1:${registry.port}/:_authToken=\${UNSET_TOKEN}`);
    return pkgtest(folder);
  };
  const [optional, needed] = await Promise.all([runWith("optionalDependencies"), runWith("dependencies")]);
  expectExit(optional, 0);
  expectTrouble(needed, /only to someone who is logged in/);
  expect(needed.printed).toContain("UNSET_TOKEN");
});

test("a cache with no room, then two runs at once on it, then damage to it", async () => {
  const files = { "index.js": "", "large.txt": randomBytes(9_000_000).toString("base64") };
  const { folder, entries } = await packageWithDependency({ files });
  // A cap on the size of its files makes a write fail as on a full disk, and takes no privilege.
  const { child, done } = start(folder, [], {
    NODE_OPTIONS: "--import=data:text/javascript,process.on('SIGXFSZ',()=>{})",
  });
  execFileSync("prlimit", ["--pid", `${child.pid}`, "--fsize=8000000"]);
  const full = await done;
  expectExit(full, 1);
  expect(full.printed).toMatch(/Could\s+not\s+write\s+to\s+the\s+cache/);

  for (const run of await Promise.all([pkgtest(folder), pkgtest(folder)])) expectExit(run, 0);

  const cached = (await entries()).flatMap((entry) =>
    fs.readdirSync(entry.path).map((file) => path.join(entry.path, file)),
  );
  expect(cached.map((file) => path.basename(file))).toEqual(["install-2", "package.tgz", "packages-2.json"]);
  for (const file of cached) fs.writeFileSync(file, fs.readFileSync(file).reverse());
  expectExit(await pkgtest(folder), 0);
});
