// `engines` and peers that ask more of a consumer than they did.
import intersects from "semver/ranges/intersects.js";
import validRange from "semver/ranges/valid.js";
import { stringsOf } from "../../base/records.js";
import { optionalPeersOf } from "../../model/dependencies.js";
import type { Release } from "../check.js";
import type { Change } from "./change.js";

const HIGHEST_LINE = 200;

export function narrowedRanges(ours: Release, last: Release, today = new Date()): Change[] {
  const changes: Change[] = [];
  const [node, nodeBefore] = [ours, last].map(({ manifest }) => stringsOf(manifest.engines).node);
  // A release without the field promised nothing about Node versions that have reached their end of life.
  const nodeLines = droppedLines(nodeBefore ?? "*", node ?? "*").filter(
    (line) => !line.includes(".") && (nodeBefore || isMaintained(Number(line), today)),
  );
  // The odd lines before 27 were never long-lived, and `^20 || >=22` is the usual way to say `>=20`.
  const nodeLine = nodeLines.findLast((line) => Number(line) % 2 === 0 || Number(line) >= 27);
  if (nodeLine && node)
    changes.push({ type: "engines", dropped: { line: nodeLine, before: nodeBefore ?? "", after: node } });

  const [peers, peersBefore] = [ours, last].map(({ manifest }) => stringsOf(manifest.peerDependencies));
  const [optional, optionalBefore] = [ours, last].map(({ manifest }) => optionalPeersOf(manifest));
  for (const [name, after] of Object.entries(peers ?? {})) {
    const before = peersBefore?.[name];
    const line = before === undefined ? undefined : droppedLines(before, after).at(-1);
    if (before !== undefined && line) changes.push({ type: "peer-range", name, dropped: { line, before, after } });
    if (!optional?.includes(name) && (before === undefined || optionalBefore?.includes(name)))
      changes.push({ type: "required-peer", name });
  }
  return changes;
}

/** The majors, and the minors of 0.x, that the first range admits and the second does not. Those above both may not exist. */
function droppedLines(before: string, after: string): string[] {
  const [old, now] = [before, after].map((range) => validRange(range, { loose: true }));
  if (!old || !now) return [];
  const mentioned = (pattern: RegExp): number[] =>
    [...`${old} ${now}`.matchAll(pattern)].map(([, number]) => Number(number));
  const upTo = (numbers: number[]): number[] =>
    Array.from({ length: Math.min(Math.max(0, ...numbers), HIGHEST_LINE) + 1 }, (_, index) => index);
  // An upper bound, such as the `<19.0.0-0` of `^18`, names a line that need not exist yet.
  const majors = upTo(mentioned(/(?<![<\d.])(\d+)\.\d+\.\d+/g)).slice(1);
  const minors = upTo(mentioned(/(?<![<\d.])0\.(\d+)\.\d+/g)).slice(1);
  const lines = [...minors.map((minor) => `0.${minor}`), ...majors.map(String)];
  return lines.filter((line) => intersects(old, `${line}.x`) && !intersects(now, `${line}.x`));
}

/** A long-lived line ends with April, three years after the year of its release. */
function isMaintained(major: number, today: Date): boolean {
  const released = major >= 27 ? 2000 + major : 2013 + major / 2;
  return today.getTime() < Date.UTC(released + 3, 4, 1);
}
