import type { Environment } from "../base/environment.js";
import type { Config } from "../model/config.js";
import type { Emit } from "../model/events.js";
import type { LeftOutVersion } from "../model/report.js";
import type { PlanSubject } from "../plan/plan.js";
import type { PackSource } from "../prepare/pack.js";
import type { Source } from "../prepare/sources.js";
import type { RegistryClient } from "../registry/open.js";
import type { CheckedOptions } from "./check-options.js";
import type { Reviewed } from "./review/reviewed.js";

/** What every command that plans or runs starts from. */
export interface Invocation {
  options: CheckedOptions;
  environment: Environment;
  emit: Emit;
  signal: AbortSignal;
}

/** A package under test, with its config. */
export interface Subject extends PlanSubject {
  source: Source;
  /** The folder whose config it has, and in which its test files are. */
  folder: string;
  /** Set for somebody else's package, under `pkgtest review`. */
  reviewed?: Reviewed;
}

export interface Subjects {
  /** Only a review can have none, and that opens no run. */
  subjects: [Subject, ...Subject[]];
  /** The versions that a review could not fetch. */
  leftOut: LeftOutVersion[];
  /** Opens it on first use. */
  registry(): Promise<RegistryClient>;
  /** For managers that run on the host, to pack. */
  packersRegistry(): Promise<RegistryClient>;
  /** For a package under test, or another of its workspace. */
  configOf(source: PackSource): Promise<Config>;
  close(): Promise<void>;
}
