import type { Environment } from "../../base/environment.js";
import { messageOf, PkgtestError } from "../../base/errors.js";
import type { Emit } from "../../model/events.js";
import type { EngineName } from "../../model/names.js";
import { connect } from "./docker/daemon.js";
import { dockerEngine } from "./docker/docker.js";
import type { Engine } from "./engine.js";

export interface EngineOptions {
  choice: EngineName | "auto";
  environment: Environment;
  emit: Emit;
}

export async function openEngine({ environment, emit }: EngineOptions): Promise<Engine> {
  const host = environment.variables.DOCKER_HOST || "unix:///var/run/docker.sock";
  try {
    return dockerEngine(await connect({ host, origin: host }, environment), environment, emit);
  } catch (error) {
    throw new PkgtestError(`No engine answers at ${host}: ${messageOf(error)}`, "Start Docker, or set DOCKER_HOST.");
  }
}
