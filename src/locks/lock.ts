import satisfies from "semver/functions/satisfies.js";
import { messageOf, PkgtestError } from "../base/errors.js";
import { dependenciesOf } from "../model/dependencies.js";
import type { ManagerName } from "../model/names.js";
import type { PackedPackage } from "../model/package.js";
import type { Attempt } from "../model/project.js";
import { LOCK_FORMATS, type LockFormat } from "./formats.js";

export const UPDATE_HINT = 'Run "pkgtest --update-lockfiles", and commit what it writes.';

export interface LockRecord extends Omit<Attempt, "memory"> {
  /** What the project and the tarballs depend on: a range for each `dependent > dependency`. */
  requires: Record<string, string>;
  /** The versions chosen for peers and tools, by `name@range`. */
  chosen: Record<string, string>;
}

export interface Lockfile {
  text: string;
  /** Absent where another tool wrote the lockfile. */
  record?: LockRecord;
}

export interface LockInput {
  /** The lockfile to start from. */
  start?: Lockfile;
  /** No pin of it may move. */
  isFrozen: boolean;
}

/**
 * One project's lockfile. A manager's own frozen mode will not do for a tarball that is rebuilt: most managers then
 * install stale contents or miss a new dependency. So the manager refreshes the lockfile while no script runs, and
 * this checks that no pin moved.
 */
export class Lock {
  readonly format: LockFormat;
  readonly #stored: Lockfile | undefined;
  readonly #isFrozen: boolean;
  readonly #file: string;
  readonly #chosen: Record<string, string> = {};
  #requires: Record<string, string> = {};
  #refreshed = "";

  /** `file` names the lockfile in errors. */
  constructor(manager: ManagerName, { start, isFrozen }: LockInput, file?: string) {
    this.format = LOCK_FORMATS[manager];
    this.#stored = start;
    this.#isFrozen = isFrozen;
    this.#file = file ?? this.format.file;
  }

  /** The version that was chosen for a peer or a tool when the lockfile was made, or else a new choice. */
  async choose<Version extends string | undefined>(
    name: string,
    range: string,
    find: () => Promise<Version>,
  ): Promise<string | Version> {
    const key = `${name}@${range}`;
    const chosen = Object.entries(this.#stored?.record?.chosen ?? {});
    // Another release may have another range, which admits the same version.
    const [, admitted] = chosen.find(([other, each]) => other.startsWith(`${name}@`) && satisfies(each, range)) ?? [];
    const version = this.#stored?.record?.chosen[key] ?? admitted ?? (await find());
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
    if (this.#isFrozen && changes.length > 0)
      this.#outOfDate(`dependencies have changed: ${changes.slice(0, 5).join(", ")}`);
    return this.#stored && this.#parsing(() => this.format.restore(this.#stored?.text ?? ""));
  }

  /** Takes what the manager made of the seed. */
  accept(refreshed: string): void {
    this.#refreshed = refreshed;
    if (!this.#isFrozen) return;
    const pinned = new Set(this.#parsing(() => this.format.pins(this.#stored?.text ?? "")));
    const moved = this.format.pins(refreshed).filter((pin) => !pinned.has(pin));
    if (moved.length > 0) this.#outOfDate(`it does not pin ${moved.slice(0, 5).join(", ")}`);
  }

  /** What to store, once the install has succeeded. */
  made({ toolchain, optionalPeers }: Attempt): Lockfile {
    const record = { toolchain, optionalPeers, requires: sorted(this.#requires), chosen: sorted(this.#chosen) };
    return { text: this.format.store(this.#refreshed), record };
  }

  #outOfDate(why: string): never {
    throw new PkgtestError(`${this.#file} is out of date: ${why}.`, UPDATE_HINT);
  }

  #parsing<Result>(parse: () => Result): Result {
    try {
      return parse();
    } catch (error) {
      throw new PkgtestError(`Cannot read ${this.#file}: ${messageOf(error)}`, `Fix or delete it. ${UPDATE_HINT}`);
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
