import { messageOf, PkgtestError } from "../base/errors.js";
import { dependenciesOf } from "../model/dependencies.js";
import type { PackedPackage } from "../model/package.js";
import type { Attempt, Project } from "../model/project.js";
import { LOCK_FORMATS, type LockFormat } from "./formats.js";
import { readLock, type StoredLock, UPDATE_HINT, writeLock } from "./store.js";

export interface LockOptions {
  folder: string;
  update: boolean;
  isCI: boolean;
  /** The plan has this entry on more than one Node. */
  perNode: boolean;
}

/**
 * One project's lockfile. A manager's own frozen mode will not do for a tarball that is rebuilt: most managers then
 * install stale contents or miss a new dependency. So the manager refreshes the lockfile while no script runs, and
 * this checks that no pin moved.
 */
export class Lock {
  readonly format: LockFormat;
  readonly #project: Project;
  readonly #options: LockOptions;
  readonly #stored: StoredLock | undefined;
  readonly #chosen: Record<string, string> = {};
  #requires: Record<string, string> = {};
  #refreshed = "";

  constructor(project: Project, options: LockOptions) {
    this.format = LOCK_FORMATS[project.manager.name];
    this.#project = project;
    this.#options = options;
    this.#stored = readLock(options.folder, project);
    if (options.update) return;
    if (!this.#stored && options.isCI) {
      throw new PkgtestError(
        `${project.id} has no lockfile in ${options.folder}, and none is made in CI.`,
        UPDATE_HINT,
      );
    }
    if (this.#stored && !this.#stored.record) {
      throw new PkgtestError(
        `${this.#stored.file} was written by another tool, such as @hanseltime/pkgtest, or has lost its pkgtest-lock.json.`,
        'Run "pkgtest --update-lockfiles" once: it converts the file and keeps its pins.',
      );
    }
  }

  get isFrozen(): boolean {
    return this.#stored !== undefined && !this.#options.update;
  }

  /** How the project was installed when its lockfile was made, since that decides what it depends on. */
  get frozenAttempt(): Attempt | undefined {
    const record = this.isFrozen ? this.#stored?.record : undefined;
    return record && { toolchain: record.toolchain === true, optionalPeers: record.optionalPeers !== false };
  }

  /** The version that was chosen for a peer or a tool when the lockfile was made, or else a new choice. */
  async choose<Version extends string | undefined>(
    name: string,
    range: string,
    find: () => Promise<Version>,
  ): Promise<string | Version> {
    const key = `${name}@${range}`;
    const version = this.#stored?.record?.chosen[key] ?? (await find());
    if (version !== undefined) this.#chosen[key] = version;
    return version;
  }

  /** The lockfile to start from, if there is one. Throws where it is frozen and a dependency has changed. */
  seed(packed: PackedPackage, dependencies: Record<string, string>): string | undefined {
    this.#requires = requirementsOf(packed, dependencies);
    const before = this.#stored?.record?.requires ?? {};
    const changes = Object.keys({ ...before, ...this.#requires })
      .filter((key) => before[key] !== this.#requires[key])
      .map((key) => `${key} (${before[key] ?? "absent"} → ${this.#requires[key] ?? "absent"})`);
    if (this.isFrozen && changes.length > 0)
      this.#outOfDate(`dependencies have changed: ${changes.slice(0, 5).join(", ")}`);
    return this.#stored && this.#parsing(() => this.format.restore(this.#stored?.text ?? ""));
  }

  /** Takes what the manager made of the seed. */
  accept(refreshed: string): void {
    this.#refreshed = refreshed;
    if (!this.isFrozen) return;
    const pinned = new Set(this.#parsing(() => this.format.pins(this.#stored?.text ?? "")));
    const moved = this.format.pins(refreshed).filter((pin) => !pinned.has(pin));
    if (moved.length > 0) this.#outOfDate(`it does not pin ${moved.slice(0, 5).join(", ")}`);
  }

  /** Call once the install has succeeded. Gives the file, where one was written. */
  async save({ toolchain, optionalPeers }: Attempt): Promise<string | undefined> {
    if (this.isFrozen) return undefined;
    const record = { toolchain, optionalPeers, requires: sorted(this.#requires), chosen: sorted(this.#chosen) };
    const { folder, perNode } = this.#options;
    return writeLock(folder, this.#project, { text: this.format.store(this.#refreshed), record, perNode });
  }

  #outOfDate(why: string): never {
    throw new PkgtestError(`${this.#stored?.file} is out of date: ${why}.`, UPDATE_HINT);
  }

  #parsing<Result>(parse: () => Result): Result {
    try {
      return parse();
    } catch (error) {
      throw new PkgtestError(
        `Cannot read ${this.#stored?.file}: ${messageOf(error)}`,
        `Fix or delete it. ${UPDATE_HINT}`,
      );
    }
  }
}

function requirementsOf(packed: PackedPackage, dependencies: Record<string, string>): Record<string, string> {
  const tarballs = [packed, ...packed.siblings].map(({ manifest }) => manifest);
  const isSibling = (name: string): boolean => tarballs.some((manifest) => manifest.name === name);
  const ranges = [
    ...Object.entries(dependencies).map(([name, range]) => ({ dependent: "project", name, range })),
    ...tarballs.flatMap((manifest) =>
      dependenciesOf(manifest).map(({ field, ...each }) => ({ ...each, dependent: `${manifest.name} ${field}` })),
    ),
  ];
  // A sibling's range moves with every release, and it comes from a tarball all the same.
  return Object.fromEntries(
    ranges.map(({ dependent, name, range }) => [`${dependent} > ${name}`, isSibling(name) ? "tarball" : String(range)]),
  );
}

function sorted(record: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(record).sort(([a], [b]) => (a < b ? -1 : 1)));
}
