// What the exports check and its probes tell each other.

import type { Offers } from "../../../model/report.js";
import type { Thrown } from "../thrown.js";

/** Of one entry point. */
export const MOST_NAMES = 20_000;

export interface LoadRequest {
  specifier: string;
  method: "import" | "require";
  /** The format of the file that it leads to, where that is known. */
  format?: string;
  /** The name that it lacked in Node. Under a DOM, the load is made only if a DOM has that name. */
  lacked?: string;
}

/** What is changed for a second try. */
export interface Setting {
  dom?: boolean;
  /** Loaded before each entry point. */
  first?: LoadRequest;
  conditions?: string[];
}

export interface LoadJob extends Setting {
  /** The files to look for, relative to the root of this package. A `*` must match at least one. */
  find?: { packageName: string; files: string[] };
  loads: LoadRequest[];
  /** No load is begun this long after the first has ended. */
  sliceMs: number;
  /** Only this package's modules are forgotten between loads. By default, all are. */
  forgetOnly?: string;
}

/** An error's own fields. */
export type LoadRecord =
  | { missing: string[] }
  | { started: number }
  | { ended: number; ms: number; thrown?: Thrown; offers?: Offers }
  /** Node is about to end the process for this error. */
  | { uncaught: Thrown };
