// Shows TypeScript a PnP install as node_modules folders, each holding just what its package may use.
//
// Yarn does this by patching TypeScript as it installs it, which takes seconds and replaces a TypeScript that the
// package has as a peer.
import type { ModuleResolutionHost } from "typescript-api";
import { packageFolder } from "../shared/in-probe.js";

const IN_MODULES = /^(.*)\/node_modules\/((?:@[^/]+\/)?[^/@][^/]*)(\/.*)?$/;
const MODULES = /\/node_modules(\/@[^/]+)?\/?$/;

export function viewThroughPnp(host: ModuleResolutionHost): void {
  const { fileExists, directoryExists, readFile, realpath } = host as Required<ModuleResolutionHost>;
  const folders = new Map<string, string | undefined>();
  const located = (file: string): string => {
    const [, parent = "", name = "", rest = ""] = IN_MODULES.exec(file) ?? [];
    if (!name) return file;
    const folder = `${parent}/node_modules/${name}`;
    if (!folders.has(folder)) folders.set(folder, directoryExists(folder) ? folder : packageFolder(name, parent));
    return (folders.get(folder) ?? folder) + rest;
  };
  host.fileExists = (file) => fileExists(located(file));
  host.directoryExists = (folder) => MODULES.test(folder) || directoryExists(located(folder));
  host.readFile = (file) => readFile(located(file));
  host.realpath = (file) => realpath(located(file));
}
