import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { readEnvironment } from "../../../src/base/environment.js";
import { evict, KEEP_NOTHING } from "../../../src/cache/evict.js";
import { evictIfDue } from "../../../src/cache/evict-if-due.js";
import { heldSince, holdCache } from "../../../src/cache/hold.js";
import { recordFile, recordUse } from "../../../src/images/records.js";
import { folderWith, writeFiles } from "../../support/cli.js";

const MB = 1024 * 1024;
const capsOf = (maxSizeMB, maxAgeDays = 30) => ({
  images: { maxSizeMB, maxAgeDays },
  downloads: { maxSizeMB, maxAgeDays },
});

function age(file, days) {
  const then = new Date(Date.now() - days * 24 * 60 * 60 * 1000);
  fs.utimesSync(file, then, then);
}

/** Each entry of `tools` takes a megabyte, and was last used that many days ago. */
function cacheWith(tools, folder = folderWith()) {
  for (const [name, days] of Object.entries(tools)) {
    writeFiles(folder, { [`tools/${name}/file`]: Buffer.alloc(MB) });
    age(path.join(folder, "tools", name), days);
  }
  const left = () => fs.readdirSync(path.join(folder, "tools")).sort();
  return { folder, left, environment: readEnvironment({ PKGTEST_CACHE_DIR: folder }) };
}

test("the too old go, then debris and the least recently used until the rest fits", async () => {
  const { environment, left } = cacheWith({
    "a@1.0.0": 40,
    "b@1.0.0": 3,
    "c@1.0.0": 2,
    "d@1.0.0": 1,
    [`e@1.0.0.draft-${randomUUID()}`]: 0.5,
  });
  expect((await evict({ environment, caps: capsOf(2.5), dryRun: true })).removed).toHaveLength(3);
  expect(left()).toHaveLength(5);
  await evict({ environment, caps: capsOf(100) });
  expect(left()).toEqual(["b@1.0.0", "c@1.0.0", "d@1.0.0"]);
  await evict({ environment, caps: capsOf(2.5) });
  expect(left()).toEqual(["c@1.0.0", "d@1.0.0"]);
});

test("what a live run may be using stays, whatever the caps", async () => {
  const { environment, left, folder } = cacheWith({ "old@1.0.0": 1, "used@1.0.0": 1 });
  const hold = await holdCache(environment);
  age(path.join(folder, "tools/used@1.0.0"), 0);
  await evict({ environment, caps: KEEP_NOTHING });
  expect(left()).toEqual(["used@1.0.0"]);

  const [lease] = fs.readdirSync(path.join(folder, "leases"));
  await hold.release();
  writeFiles(folder, { [`leases/${lease.replace(/^(\w+-\d+)-\d+/, "$1-1")}`]: "" });
  await evict({ environment, caps: KEEP_NOTHING });
  expect([left(), fs.readdirSync(path.join(folder, "leases"))]).toEqual([[], []]);
});

test("what is not ours stays, also behind a link", async () => {
  const { environment, left, folder } = cacheWith({ "my-script": 99 });
  const outside = folderWith({ kept: "" });
  writeFiles(folder, { "notes.txt": "", "images/logo.png": "" });
  fs.symlinkSync(outside, path.join(folder, "tools/link@1.0.0"));
  await evict({ environment, caps: KEEP_NOTHING });
  expect(left()).toEqual(["my-script"]);
  for (const file of [`${folder}/notes.txt`, `${folder}/images/logo.png`, `${outside}/kept`])
    expect(fs.existsSync(file)).toBe(true);
});

test("of a daemon's images only this cache's go, each before the one that it is built on", async () => {
  const { environment } = cacheWith({});
  const [root, sandbox, foreign] = ["root-a", "sandbox-a", "sandbox-b"].map((tag) => `localhost/pkgtest:${tag}`);
  await recordUse(environment, [root, sandbox]);
  for (const name of [root, sandbox]) fs.utimesSync(recordFile(environment, name), 1, 1);
  const removed = [];
  const list = async () => [root, sandbox, foreign].map((name, createdMs) => ({ name, createdMs, ownSize: MB }));
  await evict({
    environment,
    caps: capsOf(100),
    engine: { name: "docker", images: { list, remove: async (name) => removed.push(name) } },
  });
  expect(removed).toEqual([sandbox, root]);
});

test("automatic eviction waits an hour, unless the caps change", async () => {
  const { environment, left, folder } = cacheWith({ "a@1.0.0": 40 });
  await evictIfDue({ environment, caps: capsOf(100) });
  cacheWith({ "b@1.0.0": 40 }, folder);
  await evictIfDue({ environment, caps: capsOf(100) });
  expect(left()).toEqual(["b@1.0.0"]);
  age(path.join(folder, "last-eviction"), 0.05);
  await evictIfDue({ environment, caps: capsOf(100) });
  cacheWith({ "c@1.0.0": 20 }, folder);
  expect(left()).toEqual(["c@1.0.0"]);
  await evictIfDue({ environment, caps: capsOf(100, 10) });
  expect(left()).toEqual([]);
});

test("a lease that has been silent for days holds nothing, even if its process id is in use", async () => {
  const { environment, folder } = cacheWith({});
  const hold = await holdCache(environment);
  expect(await heldSince(environment)).toBeLessThan(Date.now());
  const [lease] = fs.readdirSync(path.join(folder, "leases"));
  age(path.join(folder, "leases", lease), 2);
  expect(await heldSince(environment)).toBe(Number.POSITIVE_INFINITY);
  await hold.release();
});
