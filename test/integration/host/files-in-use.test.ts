import fs from "node:fs";
import path from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { ensureFolder, writeFileAtomic } from "../../../src/base/atomic.js";
import { readEnvironment } from "../../../src/base/environment.js";
import { evict, KEEP_NOTHING } from "../../../src/cache/evict.js";
import { createScratch } from "../../../src/prepare/scratch.js";
import { entryFolder, writeCacheFile } from "../../../src/registry/cache-folder.js";
import { etcMounts } from "../../../src/sandbox/engines/etc-files.js";
import { folderWith, writeFiles } from "../../support/cli.js";

vi.mock("node:timers/promises", () => ({ setTimeout: async () => {} }));
afterEach(() => vi.restoreAllMocks());

/** Answers as Windows does while another process has the file open. */
function refuse(call, code, times) {
  const real = fs.promises[call];
  let left = times;
  return vi
    .spyOn(fs.promises, call)
    .mockImplementation((...args) =>
      left-- > 0 ? Promise.reject(Object.assign(new Error(code), { code })) : real(...args),
    );
}

const WRITERS = {
  "a file": (folder) => writeFileAtomic(path.join(folder, "made/file"), "new"),
  "a cached folder": (folder) =>
    ensureFolder(path.join(folder, "made"), async (draft) => void writeFiles(draft, { file: "new" })),
  "a download": (folder) => writeCacheFile(path.join(folder, "made/file"), (append) => append(Buffer.from("new"))),
};

test.each(Object.keys(WRITERS).flatMap((what) => ["EPERM", "EBUSY", "EACCES"].map((code) => [what, code])))(
  "%s is put in place once %s has passed",
  async (what, code) => {
    const folder = folderWith();
    refuse("rename", code, 5);
    await WRITERS[what](folder);
    expect(fs.readFileSync(path.join(folder, "made/file"), "utf8")).toBe("new");
    expect(fs.readdirSync(folder, { recursive: true })).toHaveLength(2);
  },
);

test("a file that stays in use is an error, and keeps what it held", async () => {
  const folder = folderWith({ file: "old" });
  refuse("rename", "EPERM", Number.POSITIVE_INFINITY);
  await expect(writeFileAtomic(path.join(folder, "file"), "new")).rejects.toThrow("EPERM");
  expect(fs.readdirSync(folder)).toEqual(["file"]);
  expect(fs.readFileSync(path.join(folder, "file"), "utf8")).toBe("old");
});

test("the run that loses the race for a folder takes the winner's at once", async () => {
  const folder = path.join(folderWith(), "made");
  const rename = refuse("rename", "EPERM", Number.POSITIVE_INFINITY);
  await ensureFolder(folder, async () => void writeFiles(folder, { file: "winner" }));
  expect(rename).toHaveBeenCalledTimes(1);
  expect(fs.readdirSync(path.dirname(folder))).toEqual(["made"]);
});

test("a temporary folder is removed once it is free, and fails no run if it never is", async () => {
  const temp = folderWith();
  const environment = readEnvironment({ PKG_TEST_TEMP_DIR: temp });
  const [first, second] = [await createScratch(environment), await createScratch(environment)];
  refuse("rm", "EBUSY", 3);
  await first.remove();
  vi.restoreAllMocks();
  refuse("rm", "EBUSY", Number.POSITIVE_INFINITY);
  await second.remove();
  expect(fs.readdirSync(temp)).toEqual([path.basename(second.folder)]);
});

test("eviction passes over a download that is in use", async () => {
  const cache = folderWith();
  for (const name of ["a", "b"]) writeFiles(entryFolder(cache, "tarball", name, name), { "package.tgz": "x" });
  await new Promise((resolve) => setTimeout(resolve, 20));
  refuse("rename", "EPERM", 1);
  const { removed, kept } = await evict({
    environment: readEnvironment({ PKGTEST_CACHE_DIR: cache }),
    caps: KEEP_NOTHING,
  });
  expect([removed.length, kept.length]).toEqual([1, 1]);
});

test("runs that start together get the same whole /etc files, which are replaced only when damaged", async () => {
  const environment = readEnvironment({ PKGTEST_CACHE_DIR: folderWith() });
  const look = async () => {
    const [{ source }] = await etcMounts(environment);
    const { ino, mode } = fs.statSync(source);
    return { source, ino, isReadable: (mode & 0o004) > 0, text: fs.readFileSync(source, "utf8") };
  };
  // A slow disk: the file is there for a while before its contents are.
  const { writeFile } = fs.promises;
  vi.spyOn(fs.promises, "writeFile").mockImplementation(async (file, contents, options) => {
    await writeFile(file, "", options);
    await new Promise((resolve) => setTimeout(resolve, 30));
    await writeFile(file, contents).catch(() => {});
  });
  const umask = process.umask(0o077);
  const seen = await Promise.all(
    [0, 0, 10, 20].map((delay) => new Promise((resolve) => setTimeout(resolve, delay)).then(look)),
  ).finally(() => process.umask(umask));
  expect(seen).toEqual(Array(4).fill({ ...seen[0], isReadable: true, text: expect.stringContaining("localhost") }));

  fs.writeFileSync(seen[0].source, "damaged");
  expect((await look()).text).toBe(seen[0].text);
});
