import fs from "node:fs";
import path from "node:path";
import { extract } from "tar-stream";
import { expect, test } from "vitest";
import { streamIn } from "../../../src/sandbox/connect.js";
import { copyMounts, volumesFor } from "../../../src/sandbox/engines/docker/copied-mounts.js";
import { folderWith } from "../../support/cli.js";

const DOCKER = { name: "docker" };

/** The modes that a folder and one of its files arrive with, by both ways into a sandbox. */
async function arrivals(source, platform) {
  const modes = {};
  const unpack = async (folder, tar) => {
    for await (const entry of tar.pipe(extract())) {
      modes[path.posix.join(folder, entry.header.name).replace(/\/$/, "")] = entry.header.mode.toString(8);
      entry.resume();
    }
  };
  const writeFiles = async ([file]) => Object.assign(modes, { [file.path]: file.mode.toString(8) });
  await streamIn({ unpack }, { source, target: "/pkgtest/tool" }, platform);
  await streamIn({ writeFiles }, { source: path.join(source, "bin/run"), target: "/pkgtest/one" }, platform);
  const container = { putArchive: (tar, to) => unpack(to.path, tar) };
  await copyMounts(
    DOCKER,
    container,
    [
      { source, target: "/opt/passed" },
      { source, target: "/top" },
    ],
    platform,
  );
  return modes;
}

const expected = (program, data) => ({
  "/pkgtest/one": program,
  ...Object.fromEntries(
    ["/pkgtest/tool", "/opt/passed", "/top"].flatMap((top) => [
      [top, "755"],
      [`${top}/bin`, "755"],
      [`${top}/bin/run`, program],
      [`${top}/data`, data],
    ]),
  ),
});

test("from Windows, which has no executable bit, every folder can be entered and every file run", async () => {
  const source = folderWith({ "bin/run": "\x7fELF", data: "" });
  // Only root can look into a folder with the mode that Windows reports.
  if (process.getuid?.() === 0) for (const folder of [".", "bin"]) fs.chmodSync(path.join(source, folder), 0o666);
  expect(await arrivals(source, "win32")).toEqual(expected("755", "755"));
});

test.skipIf(process.platform === "win32")("from elsewhere, programs stay programs, whatever the umask", async () => {
  const umask = process.umask(0o077);
  const modes = await arrivals(folderWith({ "bin/run": "#!", data: "" }), "linux").finally(() => process.umask(umask));
  expect(modes).toEqual(expected("755", "644"));
});

test("a folder from the top of a drive is a volume of its own, and a file from there is refused", () => {
  const source = folderWith({ file: "" });
  expect(volumesFor(DOCKER, [{ source, target: "/top" }])).toMatchObject([{ Target: "/top" }]);
  expect(() => volumesFor(DOCKER, [{ source: path.join(source, "file"), target: "/file" }])).toThrow("at the top");
});
