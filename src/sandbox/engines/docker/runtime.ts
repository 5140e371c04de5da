// The container runtime. A sandbox never runs under another than the one that was asked for.
import { PkgtestError } from "../../../base/errors.js";
import type { Runtime } from "../engine.js";
import { namesGvisor } from "../gvisor.js";

export interface RuntimeInfo {
  DefaultRuntime?: string;
  Runtimes?: Record<string, { path?: string; runtimeType?: string }>;
}

/** Undefined for the engine's usual one, unless that is gVisor. */
export function runtimeOf(
  engine: "docker" | "podman",
  { DefaultRuntime: usual = "", Runtimes = {} }: RuntimeInfo,
  wanted: string | undefined,
): Runtime | undefined {
  const name = wanted ?? usual;
  const isGvisor = namesGvisor(`${name} ${Runtimes[name]?.path} ${Runtimes[name]?.runtimeType}`);
  if (!wanted) return isGvisor ? { name, isGvisor } : undefined;
  if (engine === "docker" && !Object.hasOwn(Runtimes, wanted)) {
    throw new PkgtestError(
      `it has no runtime "${wanted}", only ${Object.keys(Runtimes).join(", ")}`,
      `Add it to Docker's daemon.json, and restart Docker: "runtimes": { "${wanted}": { "path": "/usr/bin/${wanted}"${isGvisor ? ', "runtimeArgs": ["--network=none"]' : ""} } }`,
    );
  }
  // Podman's Docker API takes no notice of the runtime that a container asks for.
  if (engine === "podman" && usual.split("/").at(-1) !== wanted) {
    throw new PkgtestError(
      `its service runs containers with ${usual}, and not with ${wanted}`,
      `Start the service as: podman --runtime ${wanted} system service`,
    );
  }
  return { name, isGvisor };
}
