// Starting and ending programs on the host. On Windows these use its own cmd.exe and taskkill, and elsewhere stand-ins.
import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { readEnvironment } from "../../../src/base/environment.js";
import { main } from "../../../src/cli/main.js";
import { runOnHost } from "../../../src/prepare/host-command.js";
import { pack } from "../../../src/prepare/pack.js";
import { folderWith } from "../../support/cli.js";

const isWindows = process.platform === "win32";
const WAIT = { timeout: 30_000 };

/** Packs a pnpm project as on Windows, and says which pnpm did it. */
async function packedBy({ isInstalled = false, ignoreScripts = false, spell = (folder) => folder, files = {} }) {
  const packer = (who) => `const guard = process.env.NoDefaultCurrentDirectoryInExePath ? ", guarded" : "";
    require("fs").writeFileSync(process.argv[4] + "/a.tgz", "${who}" + guard);`;
  const shim = isWindows
    ? `@"${process.execPath}" "%~dp0pnpm.cjs" %*\r\n`
    : `#!${process.execPath}\n${packer("installed")}`;
  const programs = folderWith(isInstalled ? { "pnpm.cmd": shim, "pnpm.cjs": packer("installed") } : {});
  const download = folderWith({ "bin/pnpm.cjs": packer("downloaded") });
  const folder = spell(folderWith({ "pnpm-lock.yaml": "", ...files }));
  const tarball = await pack({ folder, manifest: { name: "sample-pkg" } }, folderWith(), {
    environment: readEnvironment({ Path: `.;${programs}`, SystemRoot: process.env.SystemRoot }, folder, "win32"),
    ignoreScripts,
    emit() {},
    signal: new AbortController().signal,
    tools: async () => ({ toolbox: async () => download, versions: { require: async () => "10.0.0" } }),
  });
  return fs.readFileSync(tarball, "utf8");
}

test("the user's manager packs through its .cmd shim, and one that is missing is downloaded", async () => {
  expect(await packedBy({ isInstalled: true })).toBe("installed");
  expect(await packedBy({})).toBe("downloaded");
});

test("with scripts off, no program in the package's folder is started", async () => {
  const files = { "pnpm.cmd": "#!/bin/sh\nexit 1", pnpm: "#!/bin/sh\nexit 1" };
  expect(await packedBy({ ignoreScripts: true, files })).toBe("downloaded, guarded");
});

test.skipIf(isWindows)("a .cmd shim is not used on a share, where cmd.exe cannot go", async () => {
  expect(await packedBy({ isInstalled: true, spell: (folder) => `/${folder}` })).toBe("downloaded");
});

/** Starts a program that starts a script, interrupts it, and gives the process id of the script. */
async function interrupted(platform, taskkill) {
  const cwd = folderWith({
    "manager.cjs": `require("child_process").spawn(process.execPath, ["script.cjs"], { stdio: "inherit", detached: ${isWindows} });`,
    "script.cjs": 'require("fs").writeFileSync("pid", String(process.pid)); setTimeout(() => {}, 100_000);',
    "System32/taskkill.exe": `#!/bin/sh\ncd "$(dirname "$0")/.."\n${taskkill}\n`,
  });
  const interruption = new AbortController();
  const variables = isWindows ? process.env : { SystemRoot: cwd };
  const running = runOnHost([process.execPath, "manager.cjs"], { cwd, platform, variables }, interruption.signal);
  const pid = () => Number(fs.readFileSync(path.join(cwd, "pid"), "utf8"));
  await expect.poll(pid, WAIT).toBeGreaterThan(0);
  interruption.abort();
  await running;
  return pid();
}

/** An orphan stays a zombie where nothing reaps it, as in some containers. */
function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== "linux" || !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

test.each([...new Set(["win32", process.platform])])(
  "on %s, an interruption ends a pack script too",
  async (platform) => {
    const pid = await interrupted(platform, '[ "$1 $3 $4" = "/pid /t /f" ] && kill -9 "$2" "$(cat pid)"');
    await expect.poll(() => isRunning(pid), WAIT).toBe(false);
  },
);

test.skipIf(isWindows)("a script that cannot be ended does not hold up the exit", async () => {
  const pid = await interrupted("win32", "exit 1");
  expect(isRunning(pid)).toBe(true);
  process.kill(pid);
});

test("Ctrl-Break cleans up and exits as Ctrl-C does", async () => {
  const exit = vi.spyOn(process, "exit").mockImplementation(() => {});
  const { argv } = process;
  process.argv = ["node", "pkgtest"];
  onTestFinished(() => {
    process.argv = argv;
    exit.mockRestore();
    for (const name of ["SIGINT", "SIGBREAK", "SIGTERM", "SIGHUP"]) process.off(name, process.listeners(name).at(-1));
  });
  let wasTold = false;
  await main("pkgtest", (program, { signal }) =>
    program.action(() => {
      process.emit("SIGBREAK");
      wasTold = signal.aborted;
    }),
  );
  expect([wasTold, exit.mock.calls]).toEqual([true, [[130]]]);
});
