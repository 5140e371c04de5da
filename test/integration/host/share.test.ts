import { syncBuiltinESMExports } from "node:module";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { glob } from "../../../src/base/glob.js";

const entry = (name, isFolder) => ({
  name,
  isDirectory: () => isFolder,
  isFile: () => !isFolder,
  isSymbolicLink: () => false,
});
const SHARE = {
  "//server/share/package": [entry("checks", true)],
  "//server/share/package/checks": [entry("a.cjs", false)],
};

test("a pattern that starts with a folder finds files on a Windows share", async () => {
  await import("tinyglobby");
  const readdir = (folder, _options, done) => done(null, SHARE[folder.replaceAll("\\", "/").replace(/\/$/, "")] ?? []);
  // The library takes these from Node, and they are what keeps a share's two slashes on Windows.
  const { resolve, normalize } = path.win32;
  vi.spyOn(path, "resolve").mockImplementation((...parts) => resolve(...parts).replaceAll("\\", "/"));
  vi.spyOn(path, "normalize").mockImplementation((file) => (file.startsWith("//") ? normalize(file) : file));
  syncBuiltinESMExports();
  const found = await glob("checks/*.cjs", { cwd: "\\\\server\\share\\package", fs: { readdir } }).finally(() => {
    vi.restoreAllMocks();
    syncBuiltinESMExports();
  });
  expect(found).toEqual(["checks/a.cjs"]);
});
