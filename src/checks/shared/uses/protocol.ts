// What the host and the probe that uses the package tell each other.
import type { Use, UseOutcome } from "../../../model/report.js";
import type { Thrown } from "../thrown.js";

export type Entry = Omit<NonNullable<Use["entry"]>, "exported">;

export interface UseJob {
  /** The first unit to run. The uses come first, and then each function that `explore` finds. */
  from: number;
  /** The names of uses and methods that hung or ended an earlier process. */
  avoid: string[];
  uses: Pick<Use, "kind" | "name" | "code" | "entry">[];
  /** What examples take from the package. It is loaded first, and what is not there is told. */
  imports?: Import[];
  explore?: {
    entries: Entry[];
    /** The functions that go first. */
    changed: string[];
    /** More calls to try, which nothing vouches for. */
    hints: UseJob["uses"];
  };
  loadTimeoutMs: number;
}

export interface Import extends Entry {
  names: string[];
}

/** How one use ended, as the probe saw it. */
export interface Ending extends Pick<UseOutcome, "ended" | "type" | "value" | "keys" | "isPlain"> {
  thrown?: Thrown;
  /** Some code made the error and threw it. Otherwise V8 or Node raised it. */
  isOnPurpose?: boolean;
}

export type UseRecord =
  /** `method` is set before the calls of a method of what a function returned. */
  | { started: number; method?: string }
  | { index: number; ending: Ending }
  /** Of the import at this place: the names that it lacks, or none if the subpath itself is not there. */
  | { lacking: number; names: string[] }
  | { functions: number }
  | { explored: string; calls: number; returned: boolean }
  | { suspect: UseJob["uses"][number]; ending: Ending }
  | { done: true };
