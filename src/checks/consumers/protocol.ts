// What the consumers check and its probe tell each other, and what the check keeps of it.
import type { Bench, Outcome } from "./consumer.js";

export interface ConsumerJob extends Omit<Bench, "folder"> {
  title: string;
  specifiers: string[];
}

export type ConsumerRecord =
  /** The tool fails on an empty module too. */
  | { cannotRun: string }
  | { version: string }
  | (Omit<Outcome, "bundle"> & { specifier: string; minifiedBytes?: number; gzippedBytes?: number; peer?: string });
