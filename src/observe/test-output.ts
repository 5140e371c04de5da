// The failed tests in what node:test, Vitest, Jest, Mocha, AVA and other writers of TAP print.
import { sanitise } from "../base/sanitise.js";

const TIME = / \(?\d+(\.\d+)? ?m?s\)?$/;
const FAILED = [
  /^\s*not ok \d+ (?:- )?(?!.*# (?:TODO|SKIP))(.+?)(?: # time=.*)?$/,
  /^\s*✖ (?!failing tests:|\d+ (?:tests? failed|problems?))(.+)$/,
  /^\s*FAIL +(?:\|.*?\| +)?(\S+ (?:> .+|\[ .+ \]))$/,
  /^\s*● (?!Console$|Validation|Deprecation)(.+)$/,
  /^\s*✘ (?:\[fail\]: )?(.+)$/,
];
/** Mocha numbers a failure where it would have put a tick, and again under the count. */
const OF_MOCHA = /^\s+\d+\) (.+)$/;

export function failedTestsIn(output: string): string[] {
  const lines = sanitise(output)
    .split("\n")
    .map((line) => line.slice(0, 500).trimEnd());
  const count = lines.findIndex((line) => /^\s+\d+ failing$/.test(line));
  const ofMocha = count < 0 ? [] : mochaFailures(lines.slice(count + 1));
  const names = lines.flatMap((line) => FAILED.flatMap((pattern) => pattern.exec(line)?.[1] ?? []));
  return [...new Set([...names, ...ofMocha].map((name) => name.replace(TIME, "").trim()))];
}

/** Each has its suites and its title on lines of their own, the last of which ends in a colon. */
function mochaFailures(lines: string[]): string[] {
  return lines.flatMap((line, place) => {
    const first = OF_MOCHA.exec(line)?.[1];
    const parts = first ? [first, ...lines.slice(place + 1, place + 10).map((each) => each.trim())] : [];
    const end = parts.findIndex((part) => part.endsWith(":"));
    return end < 0
      ? []
      : parts
          .slice(0, end + 1)
          .join(" ")
          .slice(0, -1);
  });
}
