import { bunPackageFor } from "../model/bun-package.js";
import { SANDBOX_PATHS } from "../model/sandbox-paths.js";
import type { PackingManager } from "./manager.js";

export const bun: PackingManager = {
  command: "bun",
  packageName: "bun",
  supported: ">=1.2",
  viaCorepack: false,
  download(version, platform) {
    const file = platform.os === "win32" ? "bin/bun.exe" : "bin/bun";
    const name = bunPackageFor(version, platform);
    return { name, version, commands: { bun: [file], bunx: [file, "x"] }, native: true };
  },
  layout: () => "hoisted",
  settings: ({ installScripts, overrides }) => ({
    env: { BUN_INSTALL_CACHE_DIR: `${SANDBOX_PATHS.managerData}/bun`, DO_NOT_TRACK: "1" },
    manifest: Object.keys(overrides).length > 0 ? { overrides } : {},
    files: installScripts
      ? []
      : [{ path: `${SANDBOX_PATHS.project}/bunfig.toml`, contents: "[install]\nignoreScripts = true\n" }],
  }),
  install: {
    open: ["bun", "install"],
    frozen: ["bun", "install", "--frozen-lockfile"],
    lockfileOnly: ["bun", "install", "--lockfile-only", "--ignore-scripts"],
  },
  runInstallScripts: { argv: ["bun", "pm", "trust", "--all"], nothingToRun: /^error: 0 scripts ran/m },
  scriptCommand: (script) => ["bun", "run", script],
  inEachWorkspace: (script) => `bun run --filter "*" ${script}`,
  ownFiles: /\/\.bun\/|^\/tmp\/(bun-|bunx-|\.[0-9a-f]+-[0-9A-F]+\.)/,
  pack: (destination, ignoreScripts) => ({
    args: ["pm", "pack", "--destination", destination, ...(ignoreScripts ? ["--ignore-scripts"] : [])],
  }),
};
