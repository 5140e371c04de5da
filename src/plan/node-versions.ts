import semver from "semver";
import { PkgtestError } from "../base/errors.js";
import type { NodePin, NodeSpec } from "../model/config.js";
import { endOfLife, isLongLived, lineNamed, OLDEST_SUPPORTED, startOfLts } from "../model/node-lines.js";
import type { Project } from "../model/project.js";
import { type Catalog, newestFirst } from "./catalog.js";

const OLDEST_BY_DEFAULT = 18;

/** Why a Node is in the default matrix, beside the newest LTS. */
export type NodeRole = NonNullable<Project["nodeRole"]>;

/** Chooses exact Node versions from those that are published. Lists come oldest first. */
export class NodeVersions {
  readonly #published: semver.SemVer[];
  readonly #today: Date;
  readonly #isComplete: boolean;

  /** A list that is not complete may lack a release that has an image, so an exact version is taken at its word. */
  constructor(catalog: Catalog, today: Date, isComplete = true) {
    this.#published = newestFirst(catalog).filter(isSupported);
    this.#today = today;
    this.#isComplete = isComplete;
  }

  resolve(specs: NodeSpec[], engines: string | undefined): string[] {
    const admitted = this.#admitted(engines);
    return distinct(
      specs.flatMap((spec) => {
        if (spec !== "all") return this.#find(spec, admitted) ?? this.#findAnywhere(spec) ?? this.#unknown(spec);
        const everyLine = newestOfEachMajor(notTooOld(admitted));
        const longLived = everyLine.filter(({ major }) => isLongLived(major));
        return longLived.length > 0 ? longLived : everyLine;
      }),
    );
  }

  /** Of those that `engines` admits: the newest LTS, the oldest major, the pins, every maintained LTS line and the very lowest. */
  defaults(engines: string | undefined, pins: NodePin[]): Map<string, NodeRole | undefined> {
    const admitted = this.#admitted(engines);
    const lines = newestOfEachMajor(notTooOld(admitted));
    const isMaintained = ({ major }: semver.SemVer): boolean => this.#isLts(major) && this.#today < endOfLife(major);
    const pinned = pins.map(({ spec }) => this.#find(spec, this.#admitted(engines, this.#unlisted(spec))));
    const lowest = admitted.at(-1);
    const isClaimed = lowest && typeof engines === "string" && semver.satisfies(lowest, engines, { loose: true });
    // Of two reasons for one Node, the later one counts.
    const reasons: [NodeRole | undefined, (semver.SemVer | undefined)[]][] = [
      ["lowest", isClaimed ? [lowest] : []],
      ["maintained", lines.filter(isMaintained)],
      ["pinned", pinned],
      ["oldest", [lines.at(-1)]],
      [undefined, [this.#find("lts", lines) ?? lines[0]]],
    ];
    const roles = new Map(
      reasons.flatMap(([role, all]) => all.flatMap((each) => (each ? [[each.raw, role] as const] : []))),
    );
    return new Map([...roles].sort(([a], [b]) => semver.compare(a, b)));
  }

  /** The versions after the lowest, up to the oldest major of the default matrix, without the short-lived lines between. */
  above(lowest: string, engines: string | undefined): string[] {
    const admitted = this.#admitted(engines);
    const [first, last] = [semver.major(lowest), notTooOld(admitted).at(-1)?.major ?? 0];
    const isWanted = (major: number): boolean =>
      major === first || major === last || (isLongLived(major) && major < last);
    return distinct(admitted.filter((each) => each.compare(lowest) > 0 && isWanted(each.major)));
  }

  /** The newest version of the newest long-lived line that is older than all that `engines` admits. */
  lineBelow(engines: string): string | undefined {
    const lowest = semver.validRange(engines, { loose: true }) && semver.minVersion(engines, { loose: true });
    return lowest ? this.#published.find(({ major }) => major < lowest.major && isLongLived(major))?.raw : undefined;
  }

  /** The pins that no Node matches, whatever `engines` says. */
  absent(pins: NodePin[]): NodePin[] {
    return pins.filter(({ spec }) => !this.#findAnywhere(spec));
  }

  /** What to write after `--node` to get this version. */
  shortestSpec(version: string, engines: string | undefined): string {
    const major = String(semver.major(version));
    const found = this.#find(major, this.#admitted(engines)) ?? this.#find(major, this.#published);
    return found?.raw === version ? major : version;
  }

  /** A range that is not valid, or that admits no Node that pkgtest runs, counts as absent. */
  #admitted(engines: string | undefined, unlisted: semver.SemVer[] = []): semver.SemVer[] {
    const known = [...this.#published, ...unlisted];
    const range = typeof engines === "string" && semver.validRange(engines, { loose: true });
    const admitted = range ? this.#inRange(range, known) : [];
    return admitted.length > 0 ? admitted : known;
  }

  #unlisted(spec: NodeSpec): semver.SemVer[] {
    const exact = this.#isComplete ? null : semver.parse(spec);
    return exact && isSupported(exact) ? [new semver.SemVer(exact.version)] : [];
  }

  #findAnywhere(spec: NodeSpec): semver.SemVer | undefined {
    return this.#find(spec, this.#published) ?? this.#unlisted(spec)[0];
  }

  #find(spec: NodeSpec, among: semver.SemVer[]): semver.SemVer | undefined {
    if (spec === "latest") return among[0];
    if (spec === "lts") return among.find(({ major }) => this.#isLts(major));
    if (spec.startsWith("lts/")) return among.find(({ major }) => major === lineNamed(spec.slice(4)));
    return semver.validRange(spec) ? this.#inRange(spec, among)[0] : undefined;
  }

  #inRange(text: string, among: semver.SemVer[]): semver.SemVer[] {
    const range = new semver.Range(text);
    return among.filter((version) => range.test(version));
  }

  #isLts(major: number): boolean {
    return isLongLived(major) && this.#today >= startOfLts(major);
  }

  #unknown(spec: NodeSpec): never {
    throw new PkgtestError(
      `No Node version that pkgtest can run matches "${spec}".`,
      `Give a version from ${OLDEST_SUPPORTED} to ${this.#published[0]?.raw}, a range, "lts", "lts/<codename>", "latest" or "all".`,
    );
  }
}

function isSupported({ major, prerelease }: semver.SemVer): boolean {
  return major >= OLDEST_SUPPORTED && prerelease.length === 0;
}

function notTooOld(versions: semver.SemVer[]): semver.SemVer[] {
  const recent = versions.filter(({ major }) => major >= OLDEST_BY_DEFAULT);
  return recent.length > 0 ? recent : versions;
}

function newestOfEachMajor(versions: semver.SemVer[]): semver.SemVer[] {
  return versions.filter(({ major }, index) => major !== versions[index - 1]?.major);
}

function distinct(versions: semver.SemVer[]): string[] {
  return semver.sort([...new Set(versions.map(({ raw }) => raw))]);
}
