// Drive letters, backslashes and named pipes, with Node's own Windows path functions.
import fs from "node:fs";
import net from "node:net";
import { afterEach, expect, test, vi } from "vitest";
import { readEnvironment } from "../../../src/base/environment.js";
import { globTestFiles } from "../../../src/config/test-glob.js";
import { findTestFiles } from "../../../src/prepare/test-files.js";
import { diallerFor } from "../../../src/sandbox/engines/docker/address.js";
import { openEngine } from "../../../src/sandbox/engines/open.js";

vi.mock("node:path", async (original) => ({ default: (await original()).win32 }));
vi.mock("../../../src/config/test-glob.js");
afterEach(() => vi.restoreAllMocks());

const environment = readEnvironment({ USERPROFILE: "C:\\Users\\nobody" }, "C:\\work", "win32");

/** The globber gives forward slashes, on Windows too. */
function find(found, { rootDir = "C:\\work", wanted = [], links = {} } = {}) {
  globTestFiles.mockResolvedValue(found);
  vi.spyOn(fs, "realpathSync").mockImplementation((file) => links[file] ?? file);
  return findTestFiles({ testMatch: ["*"] }, { rootDir }, "C:\\work", wanted);
}

test.each([".\\checks\\a.mjs", "checks\\a.*", "C:\\work\\checks\\a.mjs", "checks/a.mjs"])(
  "%s names a test",
  async (name) => {
    const { paths } = await find(["C:/work/checks/a.mjs", "C:/work/checks/b.mjs"], { wanted: [name] });
    expect(paths).toEqual(["checks/a.mjs"]);
  },
);

test("tests may be on another drive than the package, but not on two", async () => {
  const rootDir = "D:\\tests";
  expect(await find(["D:/tests/deep/a.mjs"], { rootDir })).toEqual({ baseFolder: rootDir, paths: ["deep/a.mjs"] });
  await expect(find(["D:/tests/a.mjs", "C:/work/b.mjs"], { rootDir })).rejects.toThrow("not all on the drive");
});

test("a test file that is a link to another drive is outside the package", async () => {
  const links = { "C:/work/a.mjs": "D:\\private\\notes.txt" };
  await expect(find(["C:/work/a.mjs"], { links })).rejects.toThrow("is a link to a file outside");
});

/** No pipe is opened: each connection fails with this code. */
const failConnections = (code) =>
  vi.spyOn(net, "connect").mockImplementation(() => {
    const socket = Object.assign(new net.Socket(), { connecting: true });
    setImmediate(() => socket.destroy(Object.assign(new Error(code), { code })));
    return socket;
  });

test.each(["npipe:////./pipe/engine", "npipe://\\\\.\\pipe\\engine", "npipe://./pipe/engine"])(
  "%s is a pipe",
  async (host) => {
    const connect = failConnections("ENOENT");
    (await diallerFor({ host, origin: "test" }, environment))().on("error", () => {});
    expect(connect.mock.calls).toEqual([[{ path: "\\\\.\\pipe\\engine" }]]);
  },
);

test.each([
  ["ENOENT", "no such named pipe"],
  ["EPERM", "join the docker-users group"],
])("a pipe that gives %s is explained", async (code, words) => {
  failConnections(code);
  await expect(openEngine({ choice: "auto", environment, emit() {} })).rejects.toThrow(words);
});
