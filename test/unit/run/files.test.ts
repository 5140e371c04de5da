// What a run reads from the user's folder and writes there.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { createAdditionalFiles } from "../../../src/run/install/additional-files.js";
import { PackDestination } from "../../../src/run/pack-destination.js";
import { openLogs } from "../../../src/run/sandbox/logs.js";
import { folderWith } from "../../support/cli.js";

describe("--pack-destination", () => {
  const manifestOf = (version) => ({ name: "@sample/pkg", version });
  const open = (cwd, options) => PackDestination.of({ packDestination: "out", ...options }, { cwd });
  const listed = (cwd) => fs.readdirSync(path.join(cwd, "out")).sort();
  async function begun(cwd, version, options) {
    const destination = open(cwd, options);
    await destination.expect([{ manifest: manifestOf(version), config: {} }]);
    const tested = path.join(folderWith({ "a.tgz": `tested ${version}` }), "a.tgz");
    return { destination, keep: () => destination.keep([{ manifest: manifestOf(version), path: tested }], () => {}) };
  }

  test("a failure leaves no tarball that an earlier run kept, of any version, and no other file is touched", async () => {
    const cwd = folderWith({ "out/sample-pkg-0.9.0.tgz": "the user's own" });
    await (await begun(cwd, "1.0.0")).keep();
    expect(listed(cwd)).toEqual(["sample-pkg-0.9.0.tgz", "sample-pkg-1.0.0.tgz"]);
    await (await begun(cwd, "1.0.1")).destination.clear();
    expect(listed(cwd)).toEqual(["sample-pkg-0.9.0.tgz"]);
  });

  test("nor does one that comes before the package is found", async () => {
    const cwd = folderWith();
    await (await begun(cwd, "1.0.0")).keep();
    await open(cwd).clear();
    expect(listed(cwd)).toEqual([]);
  });

  test.each(["package", "compare"])("the tarball that --%s names is never removed or replaced", async (option) => {
    const file = "out/sample-pkg-1.0.0.tgz";
    const cwd = folderWith({ [file]: "given" });
    const { destination, keep } = await begun(cwd, "1.0.0", { [option]: file });
    await expect(keep()).rejects.toThrow("would replace");
    await destination.clear();
    expect(fs.readFileSync(path.join(cwd, file), "utf8")).toBe("given");
  });
});

describe("additionalFiles", () => {
  const copied = (source) =>
    createAdditionalFiles()({ id: "npm", entry: { additionalFiles: [{ kind: "copy", source, toDir: "data" }] } });

  test("keeps empty folders, and follows a link that leads elsewhere", async () => {
    const source = folderWith({ "a.txt": "a" });
    fs.mkdirSync(path.join(source, "empty"));
    fs.symlinkSync(folderWith({ "b.txt": "b" }), path.join(source, "linked"), "junction");
    expect(await copied(source)).toMatchObject([
      { path: "/sandbox/project/data/a.txt" },
      { path: "/sandbox/project/data/empty", isFolder: true },
      { path: "/sandbox/project/data/linked/b.txt" },
    ]);
  });

  test("refuses a loop of links", async () => {
    const source = folderWith({ "inner/a.txt": "a" });
    for (const name of ["one", "two"]) fs.symlinkSync(source, path.join(source, "inner", name), "junction");
    await expect(copied(source)).rejects.toThrow(/one is a link to a folder that holds it/);
  });
});

test("two runs in one folder keep their own logs, and the next run that is alone tidies up", async () => {
  const cwd = folderWith();
  const notices = [];
  async function logged(text) {
    const emit = ({ message }) => notices.push(message);
    const logs = openLogs({ environment: { cwd, variables: {} }, emit, options: {} }, 0);
    return { logs, file: path.join(cwd, await (await logs.open("npm")).write("install", text)) };
  }
  const [first, second] = [await logged("first"), await logged("second")];
  expect([first, second].map(({ file }) => fs.readFileSync(file, "utf8"))).toEqual(["first", "second"]);
  expect(notices).toEqual([expect.stringContaining("Another run is using this folder")]);
  await Promise.all([first.logs.close(), second.logs.close()]);
  const third = await logged("third");
  await third.logs.close();
  expect([third.file, fs.existsSync(second.file)]).toEqual([first.file, false]);
});
