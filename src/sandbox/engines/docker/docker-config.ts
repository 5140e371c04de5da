// The Docker CLI's own settings, which dockerode does not read.
import fs from "node:fs";
import path from "node:path";
import type { Environment } from "../../../base/environment.js";
import { sha256 } from "../../../base/sha256.js";
import type { Address } from "./address.js";

export interface DockerConfig {
  currentContext?: string;
  auths?: Record<string, { auth?: string; identitytoken?: string; username?: string; password?: string }>;
  credHelpers?: Record<string, string>;
  credsStore?: string;
}

/** On Windows the Docker CLI takes no notice of `HOME`. */
export function dockerFolder({ variables, home, platform }: Environment): string {
  return variables.DOCKER_CONFIG || path.join((platform === "win32" && variables.USERPROFILE) || home, ".docker");
}

export function dockerConfigFile(environment: Environment): string {
  return path.join(dockerFolder(environment), "config.json");
}

/** The address of the context that `docker context use` chose. Its `host` is empty if that context is gone. */
export function activeContext(environment: Environment): Address | undefined {
  const name =
    environment.variables.DOCKER_CONTEXT || readJson<DockerConfig>(dockerConfigFile(environment))?.currentContext;
  if (typeof name !== "string" || name === "" || name === "default") return undefined;
  const id = sha256(name);
  const contexts = path.join(dockerFolder(environment), "contexts");
  const meta = readJson<{ Endpoints?: { docker?: { Host?: string } } }>(path.join(contexts, "meta", id, "meta.json"));
  const tlsFolder = path.join(contexts, "tls", id, "docker");
  return {
    host: meta?.Endpoints?.docker?.Host ?? "",
    origin: `Docker context "${name}"`,
    tlsFolder: fs.existsSync(tlsFolder) ? tlsFolder : undefined,
  };
}

/** Undefined when it is missing or broken, as it is to the Docker CLI. */
export function readJson<Value>(file: string): Value | undefined {
  try {
    return JSON.parse(fs.readFileSync(file, "utf8").replace(/^\uFEFF/, "")) ?? undefined;
  } catch {
    return undefined;
  }
}
