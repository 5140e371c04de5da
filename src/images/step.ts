// An image is a chain of steps. Names come from inputs alone, so a warm run asks the engine about the last one only.
import type { Environment } from "../base/environment.js";
import type { SandboxConfig } from "../model/config.js";
import type { Emit } from "../model/events.js";
import type { ImageSource } from "../model/names.js";
import type { Registry } from "../registry/registry.js";
import type { Container, Engine } from "../sandbox/engines/engine.js";

export interface ImagesOptions {
  engine: Engine;
  source: ImageSource | "auto";
  registry: Registry;
  environment: Environment;
  offline: boolean;
  /** Runs set-up commands again, and pulls an image whose tag may have moved. */
  rerun?: boolean;
  signal: AbortSignal;
  emit: Emit;
  /** Runs commands in the container's guest behind the gateway, throws if one fails, and leaves the container running. */
  runSetup(container: Container, commands: string[], sandbox: SandboxConfig): Promise<void>;
}

export type Progress = (detail: string) => void;

export interface Step {
  name: string;
  /** What it is built on. They are in use for as long as it is. */
  parents: Step[];
  /** Made from the network by something other than our own cache, so the cache folder keeps a copy for CI. */
  isFetched?: boolean;
  /** What `rerun` makes again. */
  isStale?: boolean;
  make(maker: Maker): Promise<void>;
}

export interface Maker {
  /** Makes another step's image, unless it is there. */
  need(step: Step): Promise<void>;
  progress: Progress;
}
