import { describe, expect, test } from "vitest";
import { joinVariables } from "../../../src/base/environment.js";
import { findProgram } from "../../../src/base/find-program.js";
import { helperFile } from "../../../src/base/host-files.js";
import { commandToPaste } from "../../../src/base/shell-quote.js";
import { folderWith } from "../../support/cli.js";

describe("a program", () => {
  const find = (name, Path) => findProgram(name, { platform: "win32", variables: joinVariables("win32", { Path }) });

  test("is its .exe or .cmd on Windows, and not the shell script or the .js beside it", () => {
    const first = folderWith({
      npm: "#!",
      "npm.js": "#!",
      "npm.cmd": "#!",
      "bun.cmd": "#!",
      "bun.exe": "#!",
      yarn: "#!",
    });
    const second = folderWith({ "npm.exe": "#!", "pnpm.cmd": "#!" });
    const found = ["npm", "bun", "pnpm", "yarn"].map((name) => find(name, `${first};;"${second}"`));
    expect(found.map((file) => file?.split(/[\\/]/).at(-1))).toEqual(["npm.cmd", "bun.exe", "pnpm.cmd", undefined]);
  });

  test("is never taken from the current folder", () => {
    const variables = { PATH: "scripts" };
    expect(findProgram("test-platforms", { platform: "linux", variables })).toBeUndefined();
  });

  test.skipIf(process.platform === "win32")("is not a folder, or a file that cannot be run", () => {
    const folders = [folderWith({ "ssh/x": "" }), folderWith({ ssh: "text" }), folderWith({ ssh: "#!" })];
    expect(findProgram("ssh", { platform: "linux", variables: { PATH: folders.join(":") } })).toBe(`${folders[2]}/ssh`);
  });
});

describe("a command to paste on Windows", () => {
  test.each([
    ["..\\packages\\app", "..\\packages\\app"],
    ["C:\\Zoë's packages (new)", '"C:\\Zoë\'s packages (new)"'],
    ["D:\\a folder\\", '"D:\\a folder\\\\"'],
    ["@scope/name", '"@scope/name"'],
    ["a,b", '"a,b"'],
    ["", '""'],
    ['a" & echo "b', '"a"" & echo ""b"'],
    ["$(echo a)`\u201d", '"`$(echo a)```\u201d"'],
  ])("has %j as %s", (word, quoted) => {
    expect(commandToPaste(["pkgtest", word], { platform: "win32", variables: {} })).toBe(`pkgtest ${quoted}`);
  });

  test("is a POSIX one in Git Bash", () => {
    expect(commandToPaste(["C:\\a"], { platform: "win32", variables: { MSYSTEM: "MINGW64" } })).toBe("'C:\\a'");
  });
});

describe("a test's helper file", () => {
  const arriving = (name, text, platform, mode = 0o666) => {
    const file = helperFile(name, Buffer.from(text), mode, platform);
    return [file.contents.toString(), file.mode];
  };

  test("from Windows can be run, and if it is a script loses its CRLF", () => {
    expect(arriving("run", "#!/bin/sh\r\necho é\r\n", "win32")).toEqual(["#!/bin/sh\necho é\n", 0o755]);
    expect(arriving("sourced.sh", "A=1\r\n", "win32")).toEqual(["A=1\n", 0o755]);
    expect(arriving("data.csv", "a,b\r\n", "win32")).toEqual(["a,b\r\n", 0o755]);
  });

  test("from elsewhere is as it was", () => {
    expect(arriving("run", "#!/bin/sh\r\n", "linux", 0o644)).toEqual(["#!/bin/sh\r\n", 0o644]);
  });
});
