import intersects from "semver/ranges/intersects.js";
import validRange from "semver/ranges/valid.js";
import { isLongLived } from "../../model/node-lines.js";

const HIGHEST_LINE = 200;

/** The majors, and the minors of 0.x, that the first range admits and the second does not. Those above both may not exist. */
export function droppedLines(before: string, after: string): string[] {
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

/** The odd lines before 27 were never long-lived, and `^20 || >=22` is the usual way to say `>=20`. */
export function droppedNodeLines(before: string, after: string): number[] {
  return droppedLines(before, after)
    .map(Number)
    .filter((line) => Number.isInteger(line) && isLongLived(line));
}
