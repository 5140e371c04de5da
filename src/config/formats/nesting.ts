// Whatever reads a parsed file may recurse into it, so its depth and size are bounded first.
import { INPUT_LIMITS, LimitError } from "../../base/input-limits.js";

/** `place` is the file, with a line where one is known. */
export function tooDeep(place: string): LimitError {
  return new LimitError(
    `${place}: its objects and lists are nested deeper than the limit of ${INPUT_LIMITS.nesting} levels.`,
    "Nest them less deeply. If a program wrote the file, or a value refers to itself, look for a loop.",
  );
}

/** One value may be used in many places, or inside itself, which shows only when each use is followed. */
export function assertBounded(value: unknown, file: string): void {
  let count = 0;
  const visit = (each: unknown, depth: number): void => {
    count += 1;
    if (count > INPUT_LIMITS.values) {
      throw new LimitError(
        `${file}: with every use of a shared value counted, it is over the limit of ${INPUT_LIMITS.values} values.`,
        "Use fewer values, and keep data out of the file.",
      );
    }
    if (typeof each !== "object" || each === null) return;
    if (depth > INPUT_LIMITS.nesting) throw tooDeep(file);
    for (const child of Object.values(each)) visit(child, depth + 1);
  };
  visit(value, 1);
}
