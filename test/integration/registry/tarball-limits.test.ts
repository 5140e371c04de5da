// Every reader of tarballs refuses one that is past a limit.
import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readTarballFiles, unpackTarball } from "../../../src/prepare/tarball.js";
import { packagesInTarball } from "../../../src/registry/tarball-packages.js";
import { folderWith } from "../../support/cli.js";
import { tarballOf } from "../../support/fake-registry.js";

/** The header of a file, which may claim any size. */
function header(name, size) {
  const block = Buffer.alloc(512);
  block.write(`package/${name}`);
  block.write(size.toString(8).padStart(11, "0"), 124);
  block.write("        0", 148);
  block.write("ustar\u000000", 257);
  block.write(
    `${block
      .reduce((sum, byte) => sum + byte)
      .toString(8)
      .padStart(6, "0")}\0`,
    148,
  );
  return block;
}

const saved = (bytes) => path.join(folderWith({ "a.tgz": bytes }), "a.tgz");
/** Gzip's members are joined when they are unpacked, so a little work makes a large tarball. */
const repeated = (bytes, times) => Buffer.concat(Array(times).fill(gzipSync(bytes)));
const readAll = (file) => readTarballFiles(file, () => true, 10);

describe.each([
  ["reading files", readAll],
  ["unpacking", (file) => unpackTarball(file, folderWith())],
  ["the audit", (file) => packagesInTarball(file, { name: "a", version: "1.0.0", dist: {} })],
])("%s", (_name, read) => {
  test.each([
    ["a large file", () => gzipSync(header("zeros", 2 ** 31 + 1)), "limit of 2 GB"],
    ["a large file, not compressed", () => header("zeros", 2 ** 31 + 1), "limit of 2 GB"],
    ["a large package.json", () => gzipSync(header("./package.json", 2 ** 23 + 1)), "limit of 8 MB"],
    ["a long path", () => tarballOf({ [`${"a/".repeat(512)}a`]: "" }), "limit of 1024 characters"],
  ])("refuses %s at its header", async (_name, make, limit) => {
    await expect(read(saved(await make()))).rejects.toThrow(limit);
  });
});

test("files count together towards the size", async () => {
  const bytes = gzipSync(Buffer.concat([header("a", 1024), Buffer.alloc(1024), header("b", 2 ** 31 - 512)]));
  await expect(readAll(saved(bytes))).rejects.toThrow("limit of 2 GB");
});

test("padding without end is refused", async () => {
  await expect(readAll(saved(repeated(Buffer.alloc(2 ** 20), 100)))).rejects.toThrow("limit of 16 MB");
});

test("too many files are refused", async () => {
  const file = saved(repeated(Buffer.concat(Array(1000).fill(header("a", 0))), 251));
  await expect(readTarballFiles(file, () => false, 0)).rejects.toThrow("limit of 250,000 files");
});

test("a tarball within the limits is read and unpacked, and one that is cut short is an error", async () => {
  const bytes = await tarballOf({ "a/b.js": "0123456789ab", empty: "" });
  const found = [...(await readAll(saved(bytes)))].map(([name, contents]) => `${name}=${contents}`);
  expect(found).toEqual(["a/b.js=0123456789", "empty="]);
  const folder = folderWith();
  await unpackTarball(saved(bytes), folder);
  expect(fs.readFileSync(path.join(folder, "a/b.js"), "utf8")).toBe("0123456789ab");
  await expect(readAll(saved(bytes.subarray(0, -20)))).rejects.toThrow("unexpected end");
});
