import type { Phase } from "../../model/names.js";
import type { SecretAccess } from "../../model/report.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { FileEntry, Sandbox } from "../../sandbox/sandbox.js";
import type { Decoys } from "./decoys.js";

const WRITABLE = [SANDBOX_PATHS.scratch, "/tmp", "/dev/shm"];
const EXPECTED = [SANDBOX_PATHS.project, SANDBOX_PATHS.managerData];
/** What Node and node-gyp keep for themselves, under any manager. */
const TOOL_FILES = /^\/tmp\/(node-compile-cache|v8-compile-cache-\d+)\/|\/\.cache\/node-gyp\/|\/\.pkgtest-room$/;
const MOST_FILES = 200;

/** Compares the files outside the project with how they were before the install. */
export class FileAudit {
  readonly #sandbox: Sandbox;
  readonly #before: Map<string, FileEntry>;

  static async begin(sandbox: Sandbox): Promise<FileAudit> {
    return new FileAudit(sandbox, await sandbox.listFiles(WRITABLE, EXPECTED));
  }

  private constructor(sandbox: Sandbox, before: FileEntry[]) {
    this.#sandbox = sandbox;
    this.#before = new Map(before.map((file) => [file.path, file]));
  }

  /** `ownFiles` matches the manager's own. A read shows as a later access time. */
  async look(phase: Phase, decoys: Decoys, ownFiles?: RegExp): Promise<{ written: string[]; reads: SecretAccess[] }> {
    const watched = decoys.files.filter(({ readMatters }) => readMatters === "always" || readMatters === phase);
    const [files, planted] = await Promise.all([
      phase === "install" ? this.#sandbox.listFiles(WRITABLE, EXPECTED) : [],
      // Listed apart, so that a flood of other files cannot push them out of the list.
      this.#sandbox.listFiles(watched.map(({ path }) => path)),
    ]);
    const written = files
      .filter(({ path, modifiedMs }) => this.#before.get(path)?.modifiedMs !== modifiedMs)
      .map(({ path }) => path)
      .filter((path) => !TOOL_FILES.test(path) && !ownFiles?.test(path))
      .map(shown)
      .sort();
    const wasRead = (path: string): boolean =>
      planted.some((file) => file.path === path && file.accessedMs !== this.#before.get(path)?.accessedMs);
    return {
      written:
        written.length > MOST_FILES
          ? [...written.slice(0, MOST_FILES), `… and ${written.length - MOST_FILES} more`]
          : written,
      reads: watched.filter(({ path }) => wasRead(path)).map(({ name }) => ({ decoy: name, how: "read", phase })),
    };
  }

  /** Makes every decoy unread again. The function that it gives says what has been read, written or removed since. */
  async watch(decoys: Decoys): Promise<() => Promise<{ written: string[]; reads: string[] }>> {
    // A file system records only the first read after a write, and every manager has read ~/.npmrc.
    await this.#sandbox.writeFiles(decoys.files.map(({ path, contents, mode }) => ({ path, contents, mode })));
    const list = async (): Promise<Map<string, FileEntry>> => {
      const all = await Promise.all([
        this.#sandbox.listFiles([SANDBOX_PATHS.scratch], EXPECTED),
        this.#sandbox.listFiles(decoys.files.map(({ path }) => path)),
      ]);
      return new Map(all.flat().map((file) => [file.path, file]));
    };
    const before = await list();
    for (const file of decoys.files.flatMap(({ path }) => before.get(path) ?? [])) this.#before.set(file.path, file);
    return async () => {
      const after = await list();
      const differs = (path: string, time: "modifiedMs" | "accessedMs"): boolean =>
        before.get(path)?.[time] !== after.get(path)?.[time];
      const paths = [...new Set([...before.keys(), ...after.keys()])];
      return {
        written: paths
          .filter((path) => differs(path, "modifiedMs") && !TOOL_FILES.test(path))
          .map(shown)
          .sort(),
        reads: decoys.files
          .filter(({ path }) => after.has(path) && differs(path, "accessedMs"))
          .map(({ name }) => name),
      };
    };
  }
}

function shown(path: string): string {
  return path.replace(`${SANDBOX_PATHS.home}/`, "~/");
}
