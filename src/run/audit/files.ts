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
      .map((path) => path.replace(`${SANDBOX_PATHS.home}/`, "~/"))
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
}
