import fs from "node:fs";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { extract, pack } from "tar-stream";
import { expect, test } from "vitest";
import { withBuildLock } from "../../../src/images/build-lock.js";
import { layerOf } from "../../../src/images/tar.js";
import { ownerName } from "../../../src/sandbox/engines/owner.js";
import { folderWith } from "../../support/cli.js";

const { signal } = new AbortController();

function archiveOf(headers) {
  const tar = pack();
  for (const header of headers) tar.entry(header, header.linkname ? undefined : "x".repeat(2000));
  tar.finalize();
  return buffer(tar);
}

test("a layer is root's, readable, never set-uid, and stays where it is put", async () => {
  const archive = await archiveOf([
    { name: "./bin/su", mode: 0o4700, uid: 7 },
    { name: "./bin/su", mode: 0o644 },
    { name: "./bin/also", type: "link", linkname: "./bin/su", mode: 0o755 },
    { name: "bin/../../etc/passwd" },
  ]);
  const entries = [];
  for await (const entry of layerOf((layer) => layer.copy(Readable.from([archive]), (name) => `usr/${name}`)).pipe(
    extract(),
  )) {
    const { name, mode, uid, linkname } = entry.resume().header;
    entries.push(`${name} ${mode.toString(8)} ${uid} ${linkname ?? ""}`.trim());
  }
  expect(entries).toEqual(["usr 755 0", "usr/bin 755 0", "usr/bin/su 744 0", "usr/bin/also 755 0 usr/bin/su"]);
});

test("an archive that is cut short makes no layer", async () => {
  const cut = (await archiveOf([{ name: "a" }])).subarray(0, 1000);
  await expect(buffer(layerOf((layer) => layer.copy(Readable.from([cut]), (name) => name)))).rejects.toThrow();
});

test("builds of one image take turns, and a dead run's lock holds nobody up", async () => {
  const lock = `${folderWith({ lock: ownerName().replace(/\d+$/, "1") })}/lock`;
  const log = [];
  const work = async () => {
    log.push("in");
    await sleep(50);
    log.push("out");
  };
  await withBuildLock(lock, signal, () => {}, work);
  await Promise.all([1, 2].map(() => withBuildLock(lock, signal, () => {}, work)));
  expect(log.join()).toBe("in,out,in,out,in,out");
  expect(fs.existsSync(lock)).toBe(false);
});
