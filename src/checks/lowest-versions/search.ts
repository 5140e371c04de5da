// Finds which ranges admit a version that is too old, and the lowest version of each that works, by halving.

/** Packages that are lowered together. */
export interface Range {
  names: string[];
  /** From the lowest that the range admits to the one that an install takes today. */
  versions: string[];
}

/** What went wrong with these versions, by a key that is the same in every trial. Undefined if they cannot be installed. */
export type Trial<Failure> = (versions: Map<Range, string>) => Promise<Map<string, Failure> | undefined>;

export interface Culprit<Failure> {
  range: Range;
  failure: Failure;
  /** Absent where a version on the way could not be installed. */
  lowestWorking?: string;
}

const MOST_CULPRITS = 3;

/** `isSuspect` only orders the search. Undefined where the lowest versions cannot be installed together. */
export async function findCulprits<Failure>(
  ranges: Range[],
  trial: Trial<Failure>,
  isSuspect: (range: Range, failure: Failure) => boolean,
): Promise<Culprit<Failure>[] | undefined> {
  const newest = (range: Range): string => range.versions.at(-1) ?? "";
  const lowering = (some: Range[]): Map<Range, string> =>
    new Map(ranges.map((range) => [range, some.includes(range) ? (range.versions[0] ?? "") : newest(range)]));
  let failures = await trial(lowering(ranges));
  if (!failures?.size) return failures && [];
  // What fails with the newest versions too is not the ranges' doing.
  const always = await trial(lowering([]));
  if (!always) return undefined;

  const culprits: Culprit<Failure>[] = [];
  let open = ranges;
  while (failures && culprits.length < MOST_CULPRITS) {
    const [key, failure] = [...failures].find(([each]) => !always.has(each)) ?? [];
    if (key === undefined || failure === undefined) break;
    const ordered = open.toSorted((a, b) => Number(isSuspect(b, failure)) - Number(isSuspect(a, failure)));
    const failsWithFirst = async (last: number): Promise<boolean | undefined> =>
      (await trial(lowering(ordered.slice(0, last + 1))))?.has(key);
    const isFirst = ordered.length === 1 || (await failsWithFirst(0));
    const index = isFirst ? 0 : await firstWhere(1, ordered.length - 1, failsWithFirst);
    const range = ordered[index ?? 0];
    if (!range || (index === undefined && !isSuspect(range, failure)))
      return culprits.length > 0 ? culprits : undefined;

    const others = lowering(ordered.slice(0, index));
    const works = async (place: number): Promise<boolean | undefined> => {
      const found = await trial(new Map(others).set(range, range.versions[place] ?? ""));
      // Once the others are lowered too, only this failure is sure to be this range's.
      return found && (index ? !found.has(key) : [...found.keys()].every((each) => always.has(each)));
    };
    const lowest = await firstWhere(1, range.versions.length - 1, works);
    culprits.push({ range, failure, lowestWorking: lowest === undefined ? undefined : range.versions[lowest] });
    open = open.filter((each) => each !== range);
    failures = open.length > 0 ? await trial(lowering(open)) : undefined;
  }
  return culprits;
}

/** The first number for which it holds, given that it holds for `high`. Undefined as soon as it cannot be told. */
async function firstWhere(
  low: number,
  high: number,
  holds: (place: number) => Promise<boolean | undefined>,
): Promise<number | undefined> {
  if (low >= high) return high;
  const middle = Math.floor((low + high) / 2);
  const answer = await holds(middle);
  if (answer === undefined) return undefined;
  return answer ? firstWhere(low, middle, holds) : firstWhere(middle + 1, high, holds);
}
