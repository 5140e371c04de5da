import { distance } from "fastest-levenshtein";

/** The candidate that a word is most likely a slip for, if any is close. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  const bare = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, "");
  const typed = bare(word).slice(0, 100);
  const letters = (text: string): string => [...text].sort().join("");
  // Swapped letters cost as much as two wrong ones, and are far more likely.
  const isShuffled = (candidate: string): number => Number(letters(bare(candidate)) === letters(typed));
  const scored = candidates.map((candidate) => ({ candidate, cost: distance(typed, bare(candidate)) }));
  return scored
    .sort((a, b) => a.cost - b.cost || isShuffled(b.candidate) - isShuffled(a.candidate))
    .find(({ candidate, cost }) => {
      const overlaps = typed.length > 2 && (bare(candidate).includes(typed) || typed.includes(bare(candidate)));
      return typed && (overlaps || cost <= Math.max(2, candidate.length / 3));
    })?.candidate;
}
