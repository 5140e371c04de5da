import type { Environment } from "../base/environment.js";
import type { Emit } from "../model/events.js";
import type { Toolbox } from "../prepare/toolbox.js";
import type { Versions } from "../prepare/versions.js";
import type { Machine } from "./machine.js";
import type { Logs } from "./sandbox/logs.js";
import type { Slots } from "./slots.js";
import type { TrialCache } from "./trial/cache.js";

/** What the trials of one run share. It holds no config and no options, so whatever a trial needs is in the trial. */
export interface Services extends Machine {
  runId: string;
  environment: Environment;
  /** Aborts when the run ends. */
  signal: AbortSignal;
  emit: Emit;
  /** Milliseconds since the start of the run. */
  now(): number;
  toolbox: Toolbox;
  versions: Versions;
  slots: Slots;
  logs: Logs;
  /** Absent where every trial runs afresh. */
  cache?: TrialCache;
}
