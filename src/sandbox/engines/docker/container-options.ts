// What a sandbox is, in the words of the Engine API.

import type Docker from "dockerode";
import { SANDBOX_PATHS, SANDBOX_USER } from "../../../model/sandbox-paths.js";
import { type ContainerSpec, type Mount, SETUP_CAPABILITIES } from "../engine.js";
import { SANDBOX_HOSTNAME } from "../etc-files.js";
import { pidsAroundGvisor } from "../gvisor.js";
import { ownerName } from "../owner.js";
import { volumesFor } from "./copied-mounts.js";
import type { Daemon } from "./daemon.js";

export const RUN_LABEL = "pkgtest.run";
export const OWNER_LABEL = "pkgtest.owner";

const PROXY_VARIABLES = ["http_proxy", "https_proxy", "ftp_proxy", "no_proxy"].flatMap((name) => [
  name,
  name.toUpperCase(),
]);

export interface Launch {
  spec: ContainerSpec;
  purpose: "test" | "setup";
  /** Our /etc/hosts and /etc/resolv.conf. Absent when the engine cannot see the host's files. */
  etc?: Mount[];
}

export function containerOptions(daemon: Daemon, { spec, purpose, etc }: Launch): Docker.ContainerCreateOptions {
  const isSetup = purpose === "setup";
  return {
    Image: spec.image,
    Entrypoint: ["node", SANDBOX_PATHS.guest],
    Cmd: daemon.runtime?.isGvisor ? ["--most-tasks", String(spec.limits.pids)] : [],
    // Podman would pass on its own, with any password in them.
    Env: daemon.name === "podman" ? PROXY_VARIABLES.map((name) => `${name}=`) : [],
    User: isSetup ? "0:0" : `${SANDBOX_USER.uid}:${SANDBOX_USER.gid}`,
    WorkingDir: "/",
    Hostname: SANDBOX_HOSTNAME,
    Labels: { [RUN_LABEL]: spec.runId, [OWNER_LABEL]: ownerName() },
    Healthcheck: { Test: ["NONE"] },
    AttachStdin: true,
    AttachStdout: true,
    AttachStderr: true,
    OpenStdin: true,
    // The guest's stdin ends with our connection, however that ends.
    StdinOnce: true,
    // Docker then skips its network set-up, which is slow even for "none" and gives only the two files in /etc.
    NetworkDisabled: etc !== undefined && daemon.name === "docker",
    HostConfig: {
      ...runtimeOption(daemon),
      NetworkMode: "none",
      ...(!etc && daemon.name === "docker" && { Dns: ["127.0.0.1"], DnsSearch: ["."] }),
      ...(!etc && { ExtraHosts: [`${SANDBOX_HOSTNAME}:127.0.0.1`] }),
      Sysctls: { "net.ipv4.ip_unprivileged_port_start": "0" },
      IpcMode: "private",
      Init: true,
      AutoRemove: !isSetup,
      ReadonlyRootfs: !isSetup,
      CapDrop: ["ALL"],
      CapAdd: isSetup ? SETUP_CAPABILITIES : [],
      SecurityOpt: ["no-new-privileges"],
      // All of the sandbox's traffic crosses its stdout.
      LogConfig: { Type: "none", Config: {} },
      Tmpfs: {
        ...writableFolders(daemon, spec, etc !== undefined),
        // Podman would make the first writable, and fill the second with the host's subscription keys.
        ...(daemon.name === "podman" && !isSetup && { "/var/tmp": "ro", "/run/secrets": "ro" }),
      },
      ...limitOptions(daemon, spec),
      ...(etc ? mountOptions(daemon, [...etc, ...spec.mounts]) : { Mounts: volumesFor(daemon, spec.mounts) }),
    },
  };
}

/** A container that prints Node's version and ends. */
export function trialOptions(daemon: Daemon, image: string): Docker.ContainerCreateOptions {
  return {
    Image: image,
    Entrypoint: ["node", "--version"],
    Cmd: [],
    User: `${SANDBOX_USER.uid}:${SANDBOX_USER.gid}`,
    WorkingDir: "/",
    Labels: { [RUN_LABEL]: "images", [OWNER_LABEL]: ownerName() },
    Healthcheck: { Test: ["NONE"] },
    HostConfig: {
      NetworkMode: "none",
      ReadonlyRootfs: true,
      CapDrop: ["ALL"],
      SecurityOpt: ["no-new-privileges"],
      Ulimits: daemon.ulimits,
      ...runtimeOption(daemon),
    },
  };
}

function runtimeOption({ name, runtime }: Daemon): Docker.HostConfig {
  return name === "docker" && runtime ? { Runtime: runtime.name } : {};
}

function writableFolders(daemon: Daemon, { limits }: ContainerSpec, canMount: boolean): Record<string, string> {
  const options = `rw,exec,nosuid,nodev,size=${limits.disk}`;
  // Podman takes no uid= here, but has a flag that gives the folder to the container's user.
  const owner = daemon.name === "podman" ? "U" : `uid=${SANDBOX_USER.uid},gid=${SANDBOX_USER.gid}`;
  return {
    "/tmp": `${options},mode=1777`,
    [SANDBOX_PATHS.scratch]: `${options},mode=755,${owner}`,
    ...(!canMount && { [SANDBOX_PATHS.mounts]: `${options},mode=755,${owner}` }),
  };
}

function limitOptions(
  { unenforcedLimits, capacity, ulimits, runtime }: Daemon,
  { limits }: ContainerSpec,
): Docker.HostConfig {
  return {
    ...(!unenforcedLimits.includes("memory") && { Memory: limits.memory, MemorySwap: limits.memory }),
    ...(!unenforcedLimits.includes("pids") && {
      PidsLimit: runtime?.isGvisor ? pidsAroundGvisor(limits.pids) : limits.pids,
    }),
    // Docker refuses a cap above what it has.
    ...(!unenforcedLimits.includes("cpus") &&
      limits.cpus && { NanoCpus: Math.round(Math.min(limits.cpus, capacity.cpus) * 1e9) }),
    // A core dump would be written by the host's handler, outside the sandbox.
    Ulimits: [...ulimits, { Name: "core", Soft: 0, Hard: 0 }],
  };
}

function mountOptions(daemon: Daemon, mounts: Mount[]): Docker.HostConfig {
  // Only `Binds` can relabel for SELinux. Every source is pkgtest's own copy, so no file of the user's is relabelled.
  if (daemon.hasSelinux) return { Binds: mounts.map(({ source, target }) => `${source}:${target}:ro,z`) };
  return {
    Mounts: mounts.map(({ source, target }) => ({ Type: "bind", Source: source, Target: target, ReadOnly: true })),
  };
}
