// What a sandbox sees, as bubblewrap's arguments. Nothing of the host's is there but the mounts.
import fs from "node:fs";
import path from "node:path";
import { MB } from "../../../base/units.js";
import { SANDBOX_PATHS } from "../../../model/sandbox-paths.js";
import type { Mount } from "../engine.js";

const SHARED_MEMORY_BYTES = 64 * MB;
const MADE_FRESH = ["/proc", "/dev", "/tmp", SANDBOX_PATHS.scratch];

/** The folders whose files take memory. */
export const TMPFS_FOLDERS = ["/tmp", SANDBOX_PATHS.scratch, "/dev/shm"];

export interface FileSystem {
  /** The image's folder. */
  root: string;
  isWritable: boolean;
  mounts: Mount[];
  /** Of each writable folder. Absent where bubblewrap is too old to set it. */
  size?: number;
}

export function fileSystemArguments({ root, isWritable, mounts, size }: FileSystem): string[] {
  const tmpfs = (folder: string, mode: string, bytes: number | undefined): string[] => [
    ...(bytes === undefined ? [] : ["--size", String(bytes)]),
    ...["--perms", mode, "--tmpfs", folder],
  ];
  const targets = [...MADE_FRESH, ...mounts.map(({ target }) => target)];
  if (isWritable) for (const target of targets) refuseLinks(root, target);
  return [
    ...(isWritable ? ["--bind", root, "/"] : readOnlyTree(root, "/", targets)),
    ...["--proc", "/proc", "--dev", "/dev"],
    ...tmpfs("/dev/shm", "1777", size && SHARED_MEMORY_BYTES),
    ...tmpfs("/tmp", "1777", size),
    ...tmpfs(SANDBOX_PATHS.scratch, "0755", size),
    ...mounts.flatMap(({ source, target }) => [
      ...parentsOf(target).flatMap((folder) => ["--dir", folder]),
      "--ro-bind",
      source,
      target,
    ]),
    ...["--remount-ro", "/dev", ...(isWritable ? [] : ["--remount-ro", "/"])],
  ];
}

/** A mount point cannot be made in a read-only folder, so a folder that lacks one is rebuilt from its entries. */
function readOnlyTree(root: string, folder: string, targets: string[]): string[] {
  return fs.readdirSync(path.join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const inside = path.join(folder, entry.name);
    const source = path.join(root, inside);
    if (targets.includes(inside)) return [];
    const below = targets.filter((target) => target.startsWith(`${inside}/`));
    if (entry.isSymbolicLink()) return below.length > 0 ? [] : ["--symlink", fs.readlinkSync(source), inside];
    if (below.every((target) => isPlain(root, target))) return ["--ro-bind", source, inside];
    return entry.isDirectory() ? ["--dir", inside, ...readOnlyTree(root, inside, below)] : [];
  });
}

/** It exists, and is reached through no link: bubblewrap would follow one that set-up commands left, on the host. */
function isPlain(root: string, target: string): boolean {
  return [...parentsOf(target), target].every((part) => lstat(root, part)?.isSymbolicLink() === false);
}

function refuseLinks(root: string, target: string): void {
  const link = [...parentsOf(target), target].find((part) => lstat(root, part)?.isSymbolicLink());
  if (link) throw new Error(`${link} is a link in the image`);
}

function lstat(root: string, inside: string): fs.Stats | undefined {
  return fs.lstatSync(path.join(root, inside), { throwIfNoEntry: false });
}

function parentsOf(target: string): string[] {
  const parent = path.dirname(target);
  return parent === "/" ? [] : [...parentsOf(parent), parent];
}
