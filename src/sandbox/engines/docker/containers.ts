// Starts sandboxes, with the host's files mounted where the engine can see them.
import { existsSync } from "node:fs";
import type { Environment } from "../../../base/environment.js";
import { PkgtestError } from "../../../base/errors.js";
import type { Emit } from "../../../model/events.js";
import { EngineMemoryError, memoryForSandboxes } from "../../engine-memory.js";
import { type Container, type ContainerSpec, isStreamable } from "../engine.js";
import { etcMounts } from "../etc-files.js";
import { stderrHead } from "../stderr-head.js";
import { attach } from "./attach.js";
import { containerOptions, type Launch } from "./container-options.js";
import { copyMounts } from "./copied-mounts.js";
import { type Daemon, inTime } from "./daemon.js";
import type { Ledger } from "./ledger.js";
import { diedForMemory } from "./out-of-memory.js";
import { reasonOf } from "./refusal.js";

/** How Docker, Docker Desktop, Podman, runc and crun say that a mount's source is not there for them. */
const CANNOT_MOUNT =
  /bind source path|invalid mount|mounts denied|not shared from|statfs|error mounting|invalid volume|making volume mountpoint|not a directory/i;

export type StartContainer = (spec: ContainerSpec, purpose: Launch["purpose"]) => Promise<Container & { id: string }>;

export function containerStarter(daemon: Daemon, ledger: Ledger, environment: Environment, emit: Emit): StartContainer {
  // Podman does not refuse a source that it cannot see: it makes an empty folder there.
  const isLocal = /^(unix|npipe):/.test(daemon.address.host);
  const mayMount = isLocal || (daemon.name === "docker" && !daemon.address.host.startsWith("ssh:"));
  // Whether a Windows path can be mounted, and with what modes, differs from engine to engine. Streaming works with all.
  let seesHostFiles = mayMount && environment.platform !== "win32";

  const live = new Set<Launch>();
  const fleet = { daemon, ledger, live };

  const mountOrStream: StartContainer = async (spec, purpose) => {
    const missing = spec.mounts.find(({ source }) => !existsSync(source));
    if (missing) throw new Error(`${missing.source} does not exist`);
    if (seesHostFiles) {
      try {
        return await start(fleet, { spec, purpose, etc: await etcMounts(environment) });
      } catch (error) {
        if (!CANNOT_MOUNT.test(reasonOf(error))) throw error;
        emit({ type: "debug", message: `The engine cannot mount our files, so they are streamed: ${reasonOf(error)}` });
        seesHostFiles = false;
      }
    }
    return start(fleet, { spec, purpose });
  };

  return (spec, purpose) =>
    mountOrStream(spec, purpose).catch((error: unknown) => {
      if (error instanceof PkgtestError) throw error;
      const hint = "Check that the engine is running and has room; `pkgtest doctor` tests it.";
      throw new PkgtestError(`${daemon.name} could not start a sandbox: ${reasonOf(error)}`, hint, { cause: error });
    });
}

interface Fleet {
  daemon: Daemon;
  ledger: Ledger;
  /** The sandboxes that have started and are not being removed. */
  live: Set<Launch>;
}

async function start({ daemon, ledger, live }: Fleet, launch: Launch): ReturnType<StartContainer> {
  const { handle, remove } = await ledger.create(containerOptions(daemon, launch));
  const stderr = stderrHead();
  try {
    if (!launch.etc) await copyMounts(daemon, handle, launch.spec.mounts);
    const { stdio, hasEnded } = await attach(daemon, handle.id, stderr.add);
    await handle.start(inTime()).catch((error: unknown) => {
      stdio.destroy();
      throw error;
    });
    live.add(launch);
    return {
      id: handle.id,
      stdio,
      unmounted: launch.etc ? [] : launch.spec.mounts.filter(isStreamable),
      stderr: stderr.text,
      async takeLimitHit() {
        const promised = [...live].reduce((sum, { spec }) => sum + spec.limits.memory, 0);
        // While the guest lives, it reads the kernel's counters itself.
        if (!hasEnded()) return undefined;
        const isForMemory = await diedForMemory(daemon, handle.id);
        // Docker's event is the same for the sandbox's limit and for a full machine, and Podman has none.
        const mayBeForMemory = isForMemory || daemon.name === "podman";
        if (mayBeForMemory && promised > memoryForSandboxes(daemon.capacity)) throw new EngineMemoryError();
        return isForMemory ? "memory" : undefined;
      },
      remove() {
        live.delete(launch);
        stdio.destroy();
        return remove();
      },
    };
  } catch (error) {
    await remove();
    throw error;
  }
}
