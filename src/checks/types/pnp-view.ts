// Shows TypeScript a PnP install as node_modules folders, each holding just what its package may use.
//
// Yarn does this by patching TypeScript as it installs it, which takes seconds and replaces a TypeScript that the
// package has as a peer.

import fs from "node:fs";
import type { ClientSpawnOptions } from "typescript/sync";
import type { ModuleResolutionHost } from "typescript-api";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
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

/** The same for TypeScript 7, which cannot read Yarn's zip files itself. `api` is the folder of its package. */
export async function pnpFileSystem(api: string): Promise<ClientSpawnOptions["fs"]> {
  const { serverFS }: typeof import("typescript/fs") = await import(`${api}/dist/api/fs.js`);
  const statOf = (file: string): fs.Stats | undefined => (fs.existsSync(file) ? fs.statSync(file) : undefined);
  const host = {
    fileExists: (file: string) => statOf(file)?.isFile() ?? false,
    directoryExists: (folder: string) => statOf(folder)?.isDirectory() ?? false,
    readFile: (file: string) => (statOf(file)?.isFile() ? fs.readFileSync(file, "utf8") : undefined),
    realpath: (file: string) => (fs.existsSync(file) ? fs.realpathSync(file) : file),
  };
  viewThroughPnp(host);
  return {
    ...host,
    readFile: (file) => (file.startsWith(SANDBOX_PATHS.scratch) ? host.readFile(file) : serverFS.useOS),
    getAccessibleEntries: serverFS.useOS,
    stat: serverFS.useOS,
    writeFile: serverFS.error,
    removeFile: serverFS.error,
  };
}
