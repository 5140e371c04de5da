import semver from "semver";
import { PkgtestError } from "../base/errors.js";
import { memoize } from "../base/memoize.js";
import { MANAGERS } from "../managers/index.js";
import type { ManagerChoice } from "../model/config.js";
import { nodePackageFor } from "../model/node-package.js";
import { type Catalog, type Pick, pickVersion } from "../plan/catalog.js";
import type { MatrixSubject, Resolver } from "../plan/matrix.js";
import { NodeVersions } from "../plan/node-versions.js";
import type { Registry } from "../registry/registry.js";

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

  /** The newest version in a range, preferring one that runs on this Node. Undefined when none is published. */
  async find(name: string, range: string, node: string): Promise<string | undefined> {
    const question = `${name}@${range} on Node ${node}`;
    for (const fresh of [false, true]) {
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

  /** Plans from the cached lists of versions, and again from fresh ones if that fails: a version may be newer than they. */
  async planWith<Plan>(subjects: MatrixSubject[], plan: (resolver: Resolver) => Plan): Promise<Plan> {
    const cached = await this.#resolver(subjects, false);
    try {
      return plan(cached);
    } catch {
      return plan(await this.#resolver(subjects, true));
    }
  }

  async #resolver(subjects: MatrixSubject[], fresh: boolean): Promise<Resolver> {
    const choices = subjects.flatMap(({ config }) => config.entries.flatMap((entry) => entry.packageManagers));
    const nodePackage = nodePackageFor();
    const names = new Set([nodePackage, ...choices.map(({ name }) => MANAGERS[name].packageName)]);
    const catalogs = new Map(
      await Promise.all([...names].map(async (name) => [name, await this.#catalog(name, fresh)] as const)),
    );
    const catalogOf = (name: string): Catalog => catalogs.get(name) ?? unpublished(name, "*");
    return {
      nodes: new NodeVersions(catalogOf(nodePackage), new Date()),
      manager(choice, node) {
        const manager = MANAGERS[choice.name];
        const { version, needsNode } = pickManager(catalogOf(manager.packageName), choice, node);
        const skipped = needsNode && `${manager.command} ${version} needs Node ${needsNode}`;
        return { version, layout: manager.layout(choice), skipped };
      },
    };
  }
}

function pickManager(catalog: Catalog, { name, version: wanted, via }: ManagerChoice, node: string): Pick {
  const { packageName, supported, viaCorepack } = MANAGERS[name];
  if (via === "corepack" && !viaCorepack) {
    throw new PkgtestError(`Corepack cannot run ${name}.`, `Remove "via: corepack" from ${name}.`);
  }
  const pick = pickVersion(catalog, wanted === "latest" ? supported : wanted, node) ?? unpublished(packageName, wanted);
  if (semver.satisfies(pick.version, supported, { includePrerelease: true })) return pick;
  throw new PkgtestError(
    `pkgtest cannot drive ${name} ${pick.version}.`,
    `Choose a version of ${name} in ${supported}.`,
  );
}

function unpublished(name: string, range: string): never {
  throw new PkgtestError(
    `The registry has no version of ${name} that matches "${range}".`,
    `"npm view ${name} versions" lists those that it has. Check the version in your config, and the registry in your .npmrc.`,
  );
}
