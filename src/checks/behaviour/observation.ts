import * as z from "zod";
import { action } from "../../model/observation-schema.js";
import type { ProjectResult } from "../../model/report.js";

export const watchObservation = z.object({
  /** The loads that did not end well under watch, each by the name of its test in the exports suite. */
  unloaded: z.array(z.string()),
});
export type WatchObservation = z.output<typeof watchObservation>;

/** What this release does or has, and the last one did not. `target` is a package's name. */
const novelty = z.object({
  type: z.enum(["script", "joined", "provenance", "publisher"]),
  target: z.string(),
  /** A script with its event, a version, or a publisher's name. */
  now: z.string(),
  before: z.string().optional(),
});

export const change = z.union([action, novelty]);
export type Change = z.output<typeof change>;

/** Undefined where the project was not watched. */
export function watchIn({ tests }: Pick<ProjectResult, "tests">): WatchObservation | undefined {
  return tests.find(({ suite }) => suite === "behaviour")?.observation as WatchObservation | undefined;
}
