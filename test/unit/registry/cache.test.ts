import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { listRegistryEntries, removeRegistryEntry } from "../../../src/registry/cache-entries.js";
import { folderWith } from "../../support/cli.js";
import { fakeRegistry } from "../../support/fake-registry.js";
import { openClient } from "../../support/gateway.js";

async function setUp(options) {
  const registry = await fakeRegistry(options);
  const published = await registry.publish({
    name: "@s/a",
    engines: { node: ">=20" },
    optionalDependencies: { b: "1" },
  });
  const cache = folderWith();
  const run = async (more = {}) => (await openClient({ user: `registry=${registry.url}`, cache, ...more })).client;
  const files = () =>
    fs
      .readdirSync(cache, { recursive: true })
      .map((file) => path.join(cache, file))
      .filter((file) => fs.statSync(file).isFile());
  const age = (minutes) => {
    const then = new Date(Date.now() - minutes * 60_000);
    for (const file of files()) fs.utimesSync(file, then, then);
  };
  return { registry, cache, run, files, age, ...published };
}

async function download(client) {
  return fs.readFileSync(await client.tarball(await client.mirroredVersion("@s/a", "1.0.0", "install")));
}

test("an install's metadata is revalidated once in every run, and a version list after an hour", async () => {
  const { registry, run, age, metadata } = await setUp({ etags: true });
  const conditional = () => registry.seen.splice(0).map(({ headers }) => "if-none-match" in headers);
  const { latest, versions } = await (await run()).versions("@s/a");
  const { node, deprecated, dist } = versions[latest];
  expect([node, deprecated, dist]).toEqual([">=20", false, metadata.dist]);
  await (await run()).mirroredVersion("@s/a", "1.0.0", "install");
  expect(conditional()).toEqual([false, true]);

  age(30);
  await (await run()).versions("@s/a");
  expect(conditional()).toEqual([]);
  const installing = await run();
  await installing.mirroredVersion("@s/a", "1.0.0", "install");
  await installing.mirroredVersion("@s/a", "1.0.0", "install");
  expect(conditional()).toEqual([true]);
  age(90);
  await (await run()).versions("@s/a");
  expect(conditional()).toEqual([true]);

  await registry.publish({ name: "@s/a", version: "2.0.0", deprecated: "old" });
  const client = await run();
  expect((await client.versions("@s/a")).latest).toBe("1.0.0");
  expect((await client.versions("@s/a", { fresh: true })).versions["2.0.0"].deprecated).toBe(true);
  expect((await client.versions("@s/a")).latest).toBe("2.0.0");
});

test("a 404 is not kept, and one login's answer is not another's", async () => {
  const { registry, run } = await setUp();
  expect(await (await run()).versions("b")).toBeUndefined();
  await registry.publish({ name: "b" });
  registry.intercept = ({ headers }, response) => !headers.authorization && response.writeHead(401).end();
  const user = `registry=${registry.url}\n//127.0.0.1:${registry.port}/:_authToken=the-token`;
  expect((await (await run({ user })).versions("b")).latest).toBe("1.0.0");
  await expect((await run()).versions("b")).rejects.toThrow("401");
});

test("offline, the cache serves at any age, and a miss says what to do", async () => {
  const { registry, run, age, bytes } = await setUp();
  const online = await run();
  await Promise.all([download(online), online.versions("none")]);
  age(100_000);
  registry.seen.length = 0;
  const client = await run({ offline: true });
  expect([await download(client), await client.versions("none")]).toEqual([bytes, undefined]);
  await expect(client.versions("b")).rejects.toMatchObject({ hint: expect.stringContaining("pkgtest sync") });
  expect(registry.seen).toEqual([]);
});

test.each([
  ["emptied", (file) => fs.writeFileSync(file, "")],
  ["cut short", (file) => fs.truncateSync(file, fs.statSync(file).size - 9)],
  [
    "changed in one byte",
    (file) =>
      fs.writeFileSync(
        file,
        fs.readFileSync(file).map((byte, at) => (at === 40 ? byte ^ 1 : byte)),
      ),
  ],
  ["replaced by a folder", (file) => fs.rmSync(file) ?? fs.mkdirSync(file)],
])("a cache whose files were %s mends itself", async (_name, damage) => {
  const { registry, run, files, bytes, metadata } = await setUp({ etags: true });
  const first = await run();
  await download(first);
  const packages = await first.packagesIn(metadata);
  for (const file of files()) damage(file);
  const client = await run();
  expect([await download(client), await client.packagesIn(metadata)]).toEqual([bytes, packages]);
  expect(registry.seen).toHaveLength(4);
});

test("a version that was published again, or comes from another registry, is not taken from the cache", async () => {
  const { registry, run, age } = await setUp();
  await download(await run());
  const other = await fakeRegistry();
  const forged = await other.publish({ name: "@s/a" }, { "index.js": "forged" });
  expect(await download(await run({ project: `registry=${other.url}` }))).toEqual(forged.bytes);
  expect(await download(await run())).not.toEqual(forged.bytes);
  const again = await registry.publish({ name: "@s/a" }, { "index.js": "again" });
  age(10);
  expect(await download(await run())).toEqual(again.bytes);
});

test("a tarball is checked by its shasum where that is all there is", async () => {
  const { run, metadata, bytes, age } = await setUp();
  delete metadata.dist.integrity;
  expect(await download(await run())).toEqual(bytes);
  metadata.dist.shasum = "0".repeat(40);
  age(10);
  await expect(download(await run())).rejects.toThrow("sha1 hash");
});

test("runs that share a cache all get whole files", async () => {
  const { run, bytes, files } = await setUp();
  const clients = await Promise.all(Array.from({ length: 6 }, () => run()));
  expect(await Promise.all(clients.map(download))).toEqual(Array(6).fill(bytes));
  expect(files()).toHaveLength(2);
});

test("a full disk is pkgtest's trouble, is not retried, and leaves nothing behind", async () => {
  const { registry, run, files, bytes } = await setUp();
  const handle = await fs.promises.open(import.meta.filename);
  await handle.close();
  const full = vi
    .spyOn(Object.getPrototypeOf(handle), "appendFile")
    .mockRejectedValue(new Error("ENOSPC: no space left on device"));
  onTestFinished(() => full.mockRestore());
  await expect(download(await run())).rejects.toThrow(/Could not write to the cache.*no space left/);
  expect([registry.seen.length, files()]).toEqual([1, []]);
  full.mockRestore();
  expect(await download(await run())).toEqual(bytes);
});

test("entries can be listed, and removed under a live run", async () => {
  const { run, cache, bytes, files } = await setUp();
  const client = await run();
  await download(client);
  fs.mkdirSync(path.join(cache, "registry/v1/tarball/not-ours"));
  const entries = await listRegistryEntries(cache);
  expect(entries).toMatchObject([
    { kind: "metadata", name: "@s/a" },
    { kind: "tarball", name: "@s/a@1.0.0", bytes: bytes.length },
  ]);
  for (const entry of entries) fs.utimesSync(entry.path, 1, 1);
  await download(await run());
  for (const { lastUsedMs } of await listRegistryEntries(cache)) expect(lastUsedMs).toBeGreaterThan(1000);
  await Promise.all([...entries, ...entries].map(removeRegistryEntry));
  expect(files()).toEqual([]);
  expect(await download(client)).toEqual(bytes);
});
