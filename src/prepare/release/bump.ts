// Which kind of release is planned, which decides what a breaking change is worth.
import fs from "node:fs";
import path from "node:path";
import semver from "semver";
import { PkgtestError } from "../base/errors.js";
import { isRecord } from "../base/records.js";
import { readText } from "../config/formats/read-text.js";
import { RELEASE_TYPES, type ReleaseType } from "../model/names.js";
import type { Bump } from "../model/report.js";

/** `major` stands for any release that a caret range on the last one would not take. */
export function bumpOf(last: string, ours: string, planned: ReleaseType | undefined): Bump {
  const [from, to] = [semver.parse(last), semver.parse(ours)];
  if (!from || !to) return planned ?? "unknown";
  const isRaised = to.compare(from) > 0;
  if (!isRaised && !planned) return "unknown";
  // A prerelease promises nothing to the next.
  if (from.prerelease.length > 0) return "major";
  const type = isRaised ? (RELEASE_TYPES.findLast((part) => to[part] !== from[part]) ?? "patch") : (planned ?? "patch");
  return from.major === 0 && (type === "minor" || from.minor === 0) ? "major" : type;
}

/** The highest bump that the pending changesets give the package. They are in its folder or in its workspace's root. */
export async function bumpInChangesets(name: string, folders: string[]): Promise<ReleaseType | undefined> {
  const folder = folders
    .map((each) => path.join(each, ".changeset"))
    .find((each) => fs.statSync(each, { throwIfNoEntry: false })?.isDirectory());
  if (!folder) return undefined;
  const { parse } = await import("yaml");
  const bumps = fs
    .readdirSync(folder)
    .filter((file) => file.endsWith(".md") && file.toLowerCase() !== "readme.md")
    .map((file) => {
      const text = (readText(path.join(folder, file)) ?? "").replace(/\r\n?/g, "\n");
      try {
        const releases: unknown = parse(/^\s*---([\s\S]*?)\n\s*---/.exec(text)?.[1] ?? "", { logLevel: "error" });
        return isRecord(releases) ? releases[name] : undefined;
      } catch (cause) {
        throw new PkgtestError(
          `The top of ${path.join(folder, file)} is not valid YAML, so the planned bump is not known.`,
          `Write it as "${name}": patch, with the quotes, or give --release.`,
          { cause },
        );
      }
    });
  return RELEASE_TYPES.findLast((type) => bumps.includes(type));
}
