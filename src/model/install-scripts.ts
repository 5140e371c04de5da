import type { Manifest } from "./package.js";

export const INSTALL_SCRIPTS = ["preinstall", "install", "postinstall"];

/** The scripts that run when a package is installed, with the one that a `binding.gyp` implies. */
export function installScriptsOf(
  manifest: Pick<Manifest, "scripts"> & { gypfile?: unknown },
  hasBindingGyp: boolean,
): Record<string, string> {
  const scripts = Object.fromEntries(
    INSTALL_SCRIPTS.map((name) => [name, manifest.scripts?.[name]]).filter(
      ([, script]) => typeof script === "string" && script,
    ),
  );
  const isImplied = hasBindingGyp && manifest.gypfile !== false && !scripts.install && !scripts.preinstall;
  return isImplied ? { install: "node-gyp rebuild", ...scripts } : scripts;
}
