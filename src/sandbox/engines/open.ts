// Finds an engine. There is no way to run without one.

import { existsSync } from "node:fs";
import type { Environment } from "../../base/environment.js";
import { codeOf, messageOf, PkgtestError } from "../../base/errors.js";
import { sanitiseLine } from "../../base/sanitise.js";
import type { EngineConfig } from "../../model/config.js";
import type { Emit } from "../../model/events.js";
import type { EngineName } from "../../model/names.js";
import type { Address } from "./docker/address.js";
import { candidates } from "./docker/candidates.js";
import type { Engine, ImageStore } from "./engine.js";

export interface EngineOptions {
  choice: EngineName | "auto";
  config?: EngineConfig;
  environment: Environment;
  emit: Emit;
  /** Ends the wait for a cluster. */
  signal?: AbortSignal;
}

interface Attempt {
  place: string;
  /** The user named this place. */
  isChosen?: boolean;
  open(): Promise<Engine>;
}

const HINTS: Record<EngineOptions["choice"], string> = {
  auto: "Start Docker Desktop or Podman, or point DOCKER_HOST at an engine.",
  docker: "Start Docker, or point DOCKER_HOST at it.",
  podman: "Install Podman (sudo apt-get install podman catatonit), or on macOS and Windows run: podman machine start",
  bubblewrap: "bubblewrap runs on Linux only. Use Docker or Podman.",
  kubernetes: "Check that `kubectl get pods` works.",
};

export async function openEngine(options: EngineOptions): Promise<Engine> {
  const failures: { attempt: Attempt; reason: string; error: unknown }[] = [];
  const hints: string[] = [];
  for (const attempt of attempts(options)) {
    try {
      const engine = await attempt.open();
      for (const { attempt, reason, error } of failures.filter(({ attempt }) => attempt.isChosen)) {
        const message = `No engine answers at ${attempt.place}: ${reason}. Using ${engine.description}.`;
        options.emit({ type: error instanceof OtherKind ? "debug" : "notice", message });
      }
      return engine;
    } catch (error) {
      if (error instanceof PkgtestError) hints.unshift(error.hint);
      failures.push({ attempt, error, reason: describe(error, options.environment) });
    }
  }
  const wanted =
    options.choice === "auto" ? "No engine is available to run sandboxes" : `${options.choice} is not available`;
  const tried = failures.map(({ attempt, reason }) => `\n  ${attempt.place}: ${reason}`).join("");
  if (options.choice === "auto" || hints.length === 0) hints.push(HINTS[options.choice]);
  throw new PkgtestError(`${wanted}.${tried && ` Tried:${tried}`}`, [...new Set(hints)].join("\nOr: "));
}

/** Another engine answers than the one that was asked for. */
class OtherKind extends Error {}

function attempts(options: EngineOptions): Attempt[] {
  const { choice, environment, emit, config: { runtime, kubernetes = {} } = {} } = options;
  // Never chosen unasked: a kubeconfig may well point at production.
  if (choice === "kubernetes") {
    if (runtime && !kubernetes.runtimeClass) {
      throw new PkgtestError(
        `sandbox.runtime (${runtime}) is for Docker and Podman, and the pods would run without it.`,
        "Set kubernetes.runtimeClass to a RuntimeClass that has it.",
      );
    }
    const open = async (): Promise<Engine> =>
      (await import("./kubernetes/kubernetes.js")).openKubernetes(kubernetes, options);
    return [{ place: "the cluster", open }];
  }

  async function openAt(address: Address, wanted: string | undefined): Promise<Engine> {
    if (address.host === "") throw new Error("it has no address");
    // Before the client library is loaded, which a machine without a daemon never needs.
    if (/^unix:\/\/./.test(address.host) && !existsSync(address.host.slice("unix://".length)))
      throw new Error("no such socket");
    const [{ connect }, { dockerEngine }] = await Promise.all([
      import("./docker/daemon.js"),
      import("./docker/docker.js"),
    ]);
    const daemon = await connect(address, environment, wanted);
    if (choice === "auto" || choice === daemon.name) return dockerEngine(daemon, environment, emit);
    daemon.agent.destroy();
    throw new OtherKind(`what answers is ${daemon.name}`);
  }

  async function openPodman(wanted: string | undefined): Promise<Engine> {
    const service = await (await import("./docker/podman-service.js")).startPodmanService(environment, wanted);
    try {
      const engine = await openAt(service.address, wanted);
      const images = wanted ? { ...engine.images, build: buildWithUsualRuntime } : engine.images;
      return { ...engine, images, close: () => engine.close().finally(service.stop) };
    } catch (error) {
      await service.stop();
      throw error;
    }
  }

  /** As Docker does. Podman's builds fail under gVisor. */
  async function buildWithUsualRuntime(...asked: Parameters<ImageStore["build"]>): Promise<void> {
    const usual = await openPodman(undefined);
    await usual.images.build(...asked).finally(usual.close);
  }

  async function openBubblewrap(): Promise<Engine> {
    if (runtime)
      throw new PkgtestError(`it cannot use sandbox.runtime (${runtime})`, "Use Docker or Podman for that runtime.");
    return (await import("./bubblewrap/bubblewrap.js")).openBubblewrap(environment);
  }

  const isWanted = (name: EngineName): boolean =>
    environment.platform === "linux" && (choice === "auto" || choice === name);
  return [
    ...(choice === "bubblewrap" ? [] : candidates(choice, environment)).map((candidate) => ({
      place: `${candidate.origin} (${candidate.host.replace(/:[^/@]*@/, "@")})`,
      isChosen: candidate.isChosen,
      open: () => openAt(candidate, runtime),
    })),
    ...(isWanted("podman") ? [{ place: "the podman program", open: () => openPodman(runtime) }] : []),
    ...(isWanted("bubblewrap") ? [{ place: "bubblewrap", open: openBubblewrap }] : []),
  ];
}

function describe(error: unknown, { platform }: Environment): string {
  if (platform === "win32" && codeOf(error) === "ENOENT") return "no such named pipe";
  if (platform === "win32" && ["EPERM", "EACCES"].includes(codeOf(error) ?? ""))
    return "access is denied (for Docker Desktop: join the docker-users group, then sign in again)";
  if (codeOf(error) === "EACCES")
    return "permission denied (for Docker: sudo usermod -aG docker $USER, then log in again)";
  if (codeOf(error) === "ECONNREFUSED") return "nothing listens there";
  return sanitiseLine(messageOf(error)).trim().slice(0, 300);
}
