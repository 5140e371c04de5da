// Projects that `--preserve` kept: a folder each, with a record and the sandbox's files as one tar.
import fs from "node:fs";
import path from "node:path";
import type { Environment } from "../../base/environment.js";
import { isRecord } from "../../base/records.js";
import { sha256 } from "../../base/sha256.js";

export const KEPT_VERSION = 1;

export interface KeptRecord {
  version: number;
  id: string;
  package: string;
  /** Where pkgtest ran. */
  cwd: string;
  node: string;
  managerVersion: string;
  toolchain: boolean;
  keptAt: string;
}

export function keptFolder(environment: Environment, packageName: string, id: string): string {
  const place = sha256(`${environment.cwd}\0${packageName}`, 12);
  const { parent, prefix } = homeOf(environment);
  return path.join(parent, `${prefix}${place}-${id}`);
}

export function keptFiles(folder: string): { record: string; archive: string } {
  return { record: path.join(folder, "kept.json"), archive: path.join(folder, "sandbox.tar") };
}

export function readKept(folder: string): KeptRecord | undefined {
  try {
    const record: unknown = JSON.parse(fs.readFileSync(keptFiles(folder).record, "utf8"));
    return isRecord(record) && typeof record.version === "number" ? (record as unknown as KeptRecord) : undefined;
  } catch {
    return undefined;
  }
}

/** Every kept project of this user, and any that a killed run left half written. */
export function listKept(environment: Environment): { folder: string; record?: KeptRecord }[] {
  const { parent, prefix } = homeOf(environment);
  return (fs.existsSync(parent) ? fs.readdirSync(parent) : [])
    .filter((name) => name.startsWith(prefix) && /^[0-9a-f]{12}-/.test(name.slice(prefix.length)))
    .map((name) => path.join(parent, name))
    .map((folder) => ({ folder, record: readKept(folder) }));
}

/** Not in the cache folder, which CI uploads: a test may have written a passed secret to a file. */
function homeOf({ variables, cwd, stateFolder }: Environment): { parent: string; prefix: string } {
  return {
    parent: variables.PKG_TEST_TEMP_DIR
      ? path.resolve(cwd, variables.PKG_TEST_TEMP_DIR)
      : path.join(stateFolder, "kept"),
    prefix: `${variables.PKG_TEST_TEMP_DIR_PREFIX || "pkgtest-"}kept-`,
  };
}
