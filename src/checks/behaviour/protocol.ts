import type { LoadRequest } from "../shared/loading/protocol.js";

export interface WatchJob {
  loads: LoadRequest[];
  /** No load is begun this long after the first. */
  sliceMs: number;
}

export type WatchRecord = { started: number } | { ended: number; threw: boolean };
