import type { Config } from "../model/config.js";

/** One thing that can be evicted by itself. */
export interface CacheItem {
  /** Whose caps it counts against. */
  group: keyof Config["cache"];
  /** Its row in the report. */
  kind: string;
  name: string;
  bytes: number;
  lastUsedMs: number;
  /** Among items last used together the newer goes first, since it may be built on the older. */
  createdMs: number;
  /** What an interrupted run left half made. */
  isDebris?: boolean;
  /** Its last use as of now: a run may have started since it was listed. */
  recheck(): Promise<number | undefined>;
  /** False if it turned out to be in use. */
  remove(): Promise<boolean>;
}
