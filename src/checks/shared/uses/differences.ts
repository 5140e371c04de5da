// Holds what calls and examples did with one release against what they did with the last. It is pure.
import type { output } from "zod";
import { groupBy } from "../../../base/lists.js";
import type { difference } from "../../../model/observation-schema.js";
import type { TestResult, Use, Used, UseOutcome } from "../../../model/report.js";

export type Difference = output<typeof difference>;

export const SUITE_OF = { call: "calls", example: "readme" } as const;

/** From the gravest. */
const TYPES: Difference["type"][] = ["fault", "crash", "refusal", "type", "property", "value"];
/** Each costs two more processes. */
const MOST_TOLD = 16;

/** With `onlyThrown` there are none unless one threw, and else all, since each may depend on those before it. */
export function usesToRepeat(tests: TestResult[], onlyThrown = false): Use[] {
  const all = usedIn(tests);
  const hasThrown = (kind: Use["kind"]): boolean =>
    all.some(({ use, outcome }) => use.kind === kind && outcome.ended === "threw");
  const isWanted = { call: !onlyThrown || hasThrown("call"), example: hasThrown("example") };
  return all.map(({ use }) => use).filter(({ kind }) => isWanted[kind]);
}

export function differencesOf(ours: TestResult[], last: TestResult[]): Difference[] {
  const keyOf = ({ code, entry }: Use): string => JSON.stringify([code, entry?.specifier, entry?.method]);
  const earlier = new Map(usedIn(last).map(({ use, outcome }) => [keyOf(use), outcome]));
  return usedIn(ours).flatMap(({ use, outcome: after }) => {
    const before = earlier.get(keyOf(use));
    const type = before && typeOf(use, before, after);
    return before && type ? [{ type, use, before, after }] : [];
  });
}

/** One for each cause, with its shortest call. A call that a README makes says more than one made from the types. */
export function mostTelling(all: Difference[]): { chosen: Difference[]; untold: number } {
  const rank = ({ type, use }: Difference): number =>
    TYPES.indexOf(type) * 2 + Number(type === "value" && use.allowedBy === "declarations");
  const causeOf = ({ type, use, after: { error } }: Difference): string =>
    JSON.stringify([use.kind, error?.place ? [error.message, error.place] : [type, use.name]]);
  const sorted = all.toSorted((a, b) => rank(a) - rank(b) || a.use.example.length - b.use.example.length);
  const firsts = groupBy(sorted, causeOf).map(([first]) => first);
  return { chosen: firsts.slice(0, MOST_TOLD), untold: Math.max(0, firsts.length - MOST_TOLD) };
}

export function lostKeys({ isPlain, keys = [] }: UseOutcome, after: UseOutcome): string[] {
  return isPlain && after.keys ? keys.filter((key) => !after.keys?.includes(key)) : [];
}

function usedIn(tests: TestResult[]): Used[] {
  return tests.flatMap(({ uses = [] }) => uses);
}

function typeOf(use: Use, before: UseOutcome, after: UseOutcome): Difference["type"] | undefined {
  const PENDING = "a promise";
  if (before.ended !== "returned" || before.type === PENDING || after.ended === "other") return undefined;
  if (after.blame === "fault") return "fault";
  if (use.kind === "call" && !use.allowedBy) return undefined;
  if (after.ended === "threw") return after.blame;
  // Nobody relies on getting nothing, unless the work is no longer done when the call returns.
  const isAsync = ({ type = "" }: UseOutcome): boolean => type.startsWith(PENDING);
  if (isAsync(before) !== isAsync(after)) return "type";
  if (after.type === PENDING || before.type?.endsWith("undefined")) return undefined;
  if (before.type !== after.type) return "type";
  if (lostKeys(before, after).length > 0) return "property";
  const isSteady = before.value !== undefined && after.value !== undefined;
  const hasGrown = (after.keys?.length ?? 0) > (before.keys?.length ?? 0) || before.isPlain !== after.isPlain;
  return isSteady && before.value !== after.value && !hasGrown ? "value" : undefined;
}
