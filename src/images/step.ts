// An image is a chain of steps. Names come from inputs alone, so a warm run asks the engine about the last one only.
import type { Environment } from "../base/environment.js";
import type { SandboxConfig } from "../model/config.js";
import type { Emit } from "../model/events.js";
import type { ImageSource } from "../model/names.js";
import type { RegistryClient } from "../registry/client.js";
import type { Container, Engine } from "../sandbox/engines/engine.js";

export interface ImagesOptions {
  engine: Engine;
  source: ImageSource | "auto";
  registry: RegistryClient;
  environment: Environment;
  offline: boolean;
  /** Runs set-up commands again, and pulls an image whose tag may have moved. */
  rerun?: boolean;
  /** Leaves in the cache folder all that an empty engine needs to make the images offline, even if this one has them. */
  fillCache?: boolean;
  signal: AbortSignal;
  emit: Emit;
  /** Runs commands in the container's guest behind the gateway, throws if one fails, and leaves the container running. */
  runSetup(container: Container, commands: string[], sandbox: SandboxConfig): Promise<void>;
}

export interface StepOptions extends ImagesOptions {
  /** Goes into the name of all that comes from npm. Empty unless the project, and not the user, chose the registry. */
  provenance: string[];
}

export type Progress = (detail: string) => void;

export interface Step {
  name: string;
  /** What it is built on. */
  parent?: Step;
  /** It cannot be made again without the network, so the cache folder may keep a copy of the image itself. */
  isWorthSaving?: boolean;
  /** Made again even if it is there, and so is all that is built on it. */
  isStale?: boolean;
  /** Puts what `make` downloads in the cache folder. */
  prefetch?(progress: Progress): Promise<unknown>;
  make(maker: Maker): Promise<void>;
}

export interface Maker {
  /** Makes another step's image unless it is there, and gives its id. */
  need(step: Step): Promise<string>;
  progress: Progress;
}

/** The step itself first. */
export function chainOf(step: Step): Step[] {
  return [step, ...(step.parent ? chainOf(step.parent) : [])];
}
