// Where a project's lockfile is kept, with the record of what it was made for.
import fs from "node:fs";
import path from "node:path";
import semver from "semver";
import { writeFileAtomic } from "../base/atomic.js";
import { messageOf, PkgtestError } from "../base/errors.js";
import { isRecord, recordIn } from "../base/records.js";
import { decodeText } from "../config/formats/read-text.js";
import { DEFAULT_ALIAS } from "../model/names.js";
import type { Project } from "../model/project.js";
import { LOCK_FORMATS } from "./formats.js";
import { type Lockfile, type LockInput, type LockRecord, UPDATE_HINT } from "./lock.js";

const RECORD_FILE = "pkgtest-lock.json";
const RECORD_VERSION = 1;

/** The lock that a project is installed under, and the path of its lockfile if it has one. */
export function lockFor(
  project: Project,
  locksFolder: string,
  update: boolean,
  isCI: boolean,
): { lock: LockInput; file?: string; hasBorrowedLock?: boolean } {
  const { nodeRole } = project;
  const stored = readLock(locksFolder, project);
  // The default Nodes change with the calendar, so one that has no lockfile in CI keeps the pins of the nearest that has.
  const mayBorrow = nodeRole === "lowest" || (nodeRole === "maintained" && !stored && isCI && !update);
  if (mayBorrow) {
    const lent = stored ?? nearestLock(locksFolder, project);
    if (lent || nodeRole === "lowest") return { lock: { start: lent?.start, isFrozen: false }, hasBorrowedLock: true };
  }
  if (!update && !stored && isCI)
    throw new PkgtestError(`${project.id} has no lockfile in ${locksFolder}, and none is made in CI.`, UPDATE_HINT);
  if (!update && stored && !stored.start.record) {
    throw new PkgtestError(
      `${stored.file} was written by another tool, such as @hanseltime/pkgtest, or has lost its pkgtest-lock.json.`,
      'Run "pkgtest --update-lockfiles" once: it converts the file and keeps its pins.',
    );
  }
  return { lock: { start: stored?.start, isFrozen: stored !== undefined && !update }, file: stored?.file };
}

function nearestLock(locksFolder: string, project: Project): ReturnType<typeof readLock> {
  const [, shared] = foldersOf(locksFolder, project);
  const distance = (major: number): number => Math.abs(major - semver.major(project.node));
  const majors = (fs.existsSync(shared) ? fs.readdirSync(shared) : [])
    .flatMap((name) => /^node(\d+)$/.exec(name)?.[1] ?? [])
    .map(Number);
  const [nearest] = majors.sort((a, b) => distance(a) - distance(b) || a - b);
  return nearest === undefined ? undefined : readLock(locksFolder, { ...project, node: `${nearest}.0.0` });
}

/** One folder serves every Node, unless that Node has a folder of its own within it. */
function readLock(locksFolder: string, project: Project): { file: string; start: Lockfile } | undefined {
  for (const folder of foldersOf(locksFolder, project)) {
    const file = path.join(folder, LOCK_FORMATS[project.manager.name].file);
    const text = read(file, locksFolder);
    if (text !== undefined)
      return { file, start: { text, record: readRecord(path.join(folder, RECORD_FILE), locksFolder) } };
  }
  return undefined;
}

/** With `perNode`, the plan has this entry on more than one Node. */
export async function writeLock(
  locksFolder: string,
  project: Project,
  { text, record }: Lockfile,
  perNode: boolean,
): Promise<string> {
  const [own, shared] = foldersOf(locksFolder, project);
  const folder = perNode || fs.existsSync(own) ? own : shared;
  const file = path.join(folder, LOCK_FORMATS[project.manager.name].file);
  refuseLinks(folder, locksFolder);
  try {
    await writeFileAtomic(file, text);
    await writeFileAtomic(
      path.join(folder, RECORD_FILE),
      `${JSON.stringify({ version: RECORD_VERSION, ...record }, null, 2)}\n`,
    );
    return file;
  } catch (error) {
    throw new PkgtestError(
      `Cannot write ${file}: ${messageOf(error)}`,
      'Make that folder writable, or set "locks: false".',
    );
  }
}

function foldersOf(
  locksFolder: string,
  { entry, entryIndex, moduleType, manager, node }: Project,
): [own: string, shared: string] {
  const hasTwin =
    entry.packageManagers.filter(({ name, alias }) => name === manager.name && alias === DEFAULT_ALIAS).length > 1;
  const alias = camelCase(
    hasTwin && manager.alias === DEFAULT_ALIAS ? `${manager.alias} ${manager.version}` : manager.alias,
  );
  const shared = path.join(
    locksFolder,
    `entry${entryIndex}`,
    entry.checks.length > 0 ? "checks" : moduleType,
    manager.name,
    alias,
  );
  return [path.join(shared, `node${semver.major(node)}`), shared];
}

function camelCase(text: string): string {
  const words = text.match(/\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\p{L}+|\p{N}+/gu) ?? ["default"];
  return words
    .map((word) => word.toLowerCase())
    .map((word, index) => (index === 0 ? word : word.charAt(0).toUpperCase() + word.slice(1)))
    .join("");
}

function readRecord(file: string, locksFolder: string): LockRecord | undefined {
  const record = recordIn(read(file, locksFolder));
  if (record && Number(record.version) > RECORD_VERSION) {
    throw new PkgtestError(`${file} was written by a newer pkgtest (format ${record.version}).`, "Upgrade pkgtest.");
  }
  return record && isRecord(record.requires) && isRecord(record.chosen) ? (record as unknown as LockRecord) : undefined;
}

function read(file: string, locksFolder: string): string | undefined {
  if (!fs.existsSync(file)) return undefined;
  refuseLinks(file, locksFolder);
  return decodeText(fs.readFileSync(file), file, Number.POSITIVE_INFINITY);
}

/** A cloned repository could otherwise have any file of the user's copied in, or written over. */
function refuseLinks(target: string, locksFolder: string): void {
  for (let part = target; part.length >= locksFolder.length; part = path.dirname(part)) {
    if (!fs.lstatSync(part, { throwIfNoEntry: false })?.isSymbolicLink()) continue;
    throw new PkgtestError(
      `${part} is a link, and pkgtest follows none among lockfiles.`,
      "Put the real file or folder there.",
    );
  }
}
