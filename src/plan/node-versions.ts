import semver from "semver";
import { PkgtestError } from "../base/errors.js";
import type { NodePin, NodeSpec } from "../model/config.js";
import { type Catalog, newestFirst } from "./catalog.js";

export const OLDEST_SUPPORTED = 16;
const OLDEST_BY_DEFAULT = 18;
const CODENAMES: Record<string, number> = { gallium: 16, hydrogen: 18, iron: 20, jod: 22, krypton: 24, lithium: 26 };
/** From this major on there is one release a year, and each becomes LTS. */
const FIRST_YEARLY = 27;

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
        const longLived = everyLine.filter(({ major }) => major % 2 === 0 || major >= FIRST_YEARLY);
        return longLived.length > 0 ? longLived : everyLine;
      }),
    );
  }

  /** The oldest major and the newest LTS that `engines` admits, and the pins that it admits. */
  defaults(engines: string | undefined, pins: NodePin[]): string[] {
    const admitted = this.#admitted(engines);
    const lines = newestOfEachMajor(notTooOld(admitted));
    const chosen = [
      lines.at(-1),
      this.#find("lts", lines) ?? lines[0],
      ...pins.map(({ spec }) => this.#find(spec, this.#admitted(engines, this.#unlisted(spec)))),
    ];
    return distinct(chosen.filter((version) => version !== undefined));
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
    if (spec.startsWith("lts/")) return among.find(({ major }) => major === CODENAMES[spec.slice(4)]);
    return semver.validRange(spec) ? this.#inRange(spec, among)[0] : undefined;
  }

  #inRange(text: string, among: semver.SemVer[]): semver.SemVer[] {
    const range = new semver.Range(text);
    return among.filter((version) => range.test(version));
  }

  /** A line turns LTS at the end of October in the year of its release. */
  #isLts(major: number): boolean {
    const year = major >= FIRST_YEARLY ? 2000 + major : 2013 + major / 2;
    return Number.isInteger(year) && this.#today.getTime() >= Date.UTC(year, 9, 31);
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
