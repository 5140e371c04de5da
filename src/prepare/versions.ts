import semver from "semver";
import { PkgtestError } from "../base/errors.js";
import { memoize } from "../base/memoize.js";
import { MANAGERS } from "../managers/index.js";
import type { ManagerChoice, NodePin } from "../model/config.js";
import type { Emit } from "../model/events.js";
import type { EngineName, ImageSource } from "../model/names.js";
import { OLDEST_SUPPORTED } from "../model/node-lines.js";
import { HOST_ARCHITECTURE, NODE_RELEASES_PACKAGE, nodePackageFor } from "../model/node-package.js";
import { type Catalog, newestFirst, type Pick, pickVersion } from "../plan/catalog.js";
import type { MatrixSubject, Resolver } from "../plan/matrix.js";
import { NodeVersions } from "../plan/node-versions.js";
import type { Registry } from "../registry/registry.js";

export interface Planning {
  engine: EngineName | "auto";
  imageSource: ImageSource | "auto";
  emit: Emit;
}

/** Turns tags and ranges into exact versions, each once in a run. */
export class Versions {
  /** Every answer of `find`, which a plan file carries to its shards. */
  readonly answers: Record<string, string>;
  readonly #catalog: (name: string, fresh: boolean) => Promise<Catalog | undefined>;

  constructor(registry: Registry, answers: Record<string, string> = {}) {
    this.answers = { ...answers };
    this.#catalog = memoize(
      (name, fresh) => `${name} ${fresh}`,
      (name: string, fresh: boolean) => registry.versions(name, { fresh }),
    );
  }

  /**
   * The newest version in a range, preferring one that runs on this Node. Undefined when none is published.
   * Unless `isFresh`, the list that it is chosen from may be an hour old.
   */
  async find(name: string, range: string, node: string, isFresh = false): Promise<string | undefined> {
    const question = `${name}@${range} on Node ${node}`;
    for (const fresh of isFresh ? [true] : [false, true]) {
      if (this.answers[question]) break;
      const catalog = await this.#catalog(name, fresh);
      const pick = catalog && pickVersion(catalog, range === "latest" ? "*" : range, node);
      if (pick) this.answers[question] = pick.version;
    }
    return this.answers[question];
  }

  async require(name: string, range: string, node: string): Promise<string> {
    return (await this.find(name, range, node)) ?? unpublished(name, range);
  }

  /** Whether a version's `engines` admits this Node. One that is not published is taken to. */
  async runsOn(name: string, version: string, node: string): Promise<boolean> {
    const catalog = await this.#catalog(name, false);
    return !catalog || pickVersion(catalog, version, node)?.needsNode === undefined;
  }

  /** Every version in a range, the oldest first. */
  async allIn(name: string, range: string, isFresh = false): Promise<string[]> {
    const catalog = await this.#catalog(name, isFresh);
    const admitted = new semver.Range(range);
    return (catalog ? newestFirst(catalog, admitted) : [])
      .filter((version) => admitted.test(version))
      .map(({ raw }) => raw)
      .reverse();
  }

  /** Plans from the cached lists of versions, and again from fresh ones if that fails: a version may be newer than they. */
  async planWith<Plan>(
    subjects: MatrixSubject[],
    planning: Planning,
    plan: (resolver: Resolver) => Plan,
  ): Promise<Plan> {
    const pins = subjects.flatMap(({ config }) => (config.entries.every(({ node }) => node) ? [] : config.nodePins));
    const cached = await this.#resolver(subjects, planning, false);
    try {
      if (cached.nodes.absent(pins).length === 0) return plan(cached);
    } catch {
      // The fresh lists decide.
    }
    const fresh = await this.#resolver(subjects, planning, true);
    const notices = fresh.nodes.absent(pins).map((pin) => absentPinNotice(pin, planning));
    for (const message of new Set(notices)) planning.emit({ type: "notice", message });
    return plan(fresh);
  }

  /** The npm source has just what its package lists. A container registry answers for itself, when it is asked to pull. */
  async #nodes(planning: Planning, fresh: boolean): Promise<NodeVersions> {
    const isFromNpm = takesNodeFromNpm(planning);
    const own = nodePackageFor(HOST_ARCHITECTURE);
    const name = isFromNpm ? own : NODE_RELEASES_PACKAGE;
    const catalog = (await this.#catalog(name, fresh)) ?? (await this.#catalog(own, fresh)) ?? unpublished(name, "*");
    return new NodeVersions(catalog, new Date(), isFromNpm);
  }

  async #resolver(subjects: MatrixSubject[], planning: Planning, fresh: boolean): Promise<Resolver> {
    const choices = subjects.flatMap(({ config }) => config.entries.flatMap((entry) => entry.packageManagers));
    const names = new Set(choices.map(({ name }) => MANAGERS[name].packageName));
    const [nodes, lists] = await Promise.all([
      this.#nodes(planning, fresh),
      Promise.all([...names].map(async (name) => [name, await this.#catalog(name, fresh)] as const)),
    ]);
    const catalogs = new Map(lists);
    const catalogOf = (name: string): Catalog => catalogs.get(name) ?? unpublished(name, "*");
    return {
      nodes,
      manager(choice, node) {
        const manager = MANAGERS[choice.name];
        const { version, needsNode } = pickManager(catalogOf(manager.packageName), choice, node);
        const starts = choice.via === "corepack" ? manager.corepackStarts?.(node) : undefined;
        const skipped =
          starts && !semver.satisfies(version, starts, { includePrerelease: true })
            ? `no corepack that runs on Node ${node} can start ${manager.command} ${version}`
            : needsNode && `${manager.command} ${version} needs Node ${needsNode}`;
        return { version, layout: manager.layout(choice), skipped };
      },
    };
  }
}

function takesNodeFromNpm({ engine, imageSource }: Planning): boolean {
  return imageSource === "npm" || engine === "bubblewrap";
}

function absentPinNotice({ file, spec }: NodePin, planning: Planning): string {
  const isTooOld = semver.validRange(spec) && semver.gtr(`${OLDEST_SUPPORTED}.0.0`, spec);
  const reason = isTooOld
    ? `pkgtest runs Node ${OLDEST_SUPPORTED} and later.`
    : takesNodeFromNpm(planning)
      ? "The npm image source has no such version."
      : "No such release is known.";
  return `${file} pins Node ${spec}, which is left out of the matrix. ${reason}`;
}

function pickManager(catalog: Catalog, { name, version: wanted, via }: ManagerChoice, node: string): Pick {
  const { packageName, supported, viaCorepack, corepackStarts } = MANAGERS[name];
  if (via === "corepack" && !viaCorepack) {
    throw new PkgtestError(`Corepack cannot run ${name}.`, `Remove "via: corepack" from ${name}.`);
  }
  const starts = via === "corepack" ? corepackStarts?.(node) : undefined;
  const usable = starts && starts !== "*" ? starts : supported;
  const pick = pickVersion(catalog, wanted === "latest" ? usable : wanted, node) ?? unpublished(packageName, wanted);
  if (semver.satisfies(pick.version, supported, { includePrerelease: true })) return pick;
  throw new PkgtestError(
    `pkgtest cannot drive ${name} ${pick.version}.`,
    `Choose a version of ${name} in ${supported}.`,
  );
}

export function unpublished(name: string, range: string): never {
  throw new PkgtestError(
    `The registry has no version of ${name} that matches "${range}".`,
    `"npm view ${name} versions" lists those that it has. Check the version in your config, and the registry in your .npmrc.`,
  );
}
