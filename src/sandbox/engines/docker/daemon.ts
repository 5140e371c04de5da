// A connection to something that speaks the Docker Engine API, and what it says about itself.

import http from "node:http";
import { inspect } from "node:util";
import Docker from "dockerode";
import type { Environment } from "../../../base/environment.js";
import type { LimitName } from "../../../model/config.js";
import type { Architecture } from "../../../model/names.js";
import type { Capacity, Runtime } from "../engine.js";
import { type Address, diallerFor } from "./address.js";
import { podmanUlimits } from "./podman-ulimits.js";
import { get, getJson } from "./request.js";
import { type RuntimeInfo, runtimeOf } from "./runtime.js";

const OLDEST_API = 41;
/** The newest version that our requests were read against. */
const NEWEST_API = 52;
const ANSWER_WITHIN_MS = 30_000;
export const SLOWEST_REQUEST_MS = 120_000;
const ARCHITECTURES: Record<string, Architecture> = { x86_64: "x64", amd64: "x64", aarch64: "arm64", arm64: "arm64" };

export interface Daemon {
  name: "docker" | "podman";
  version: string;
  address: Address;
  client: Docker;
  agent: http.Agent;
  /** Such as `v1.41`. */
  api: string;
  architecture: Architecture;
  capacity: Capacity;
  defaultRegistry: string;
  hasSelinux: boolean;
  unenforcedLimits: LimitName[];
  runtime?: Runtime;
  /** Those that its defaults get wrong. */
  ulimits: Docker.Ulimit[];
}

/** Rejects with the reason when no usable engine answers there. */
export async function connect(address: Address, environment: Environment, runtime?: string): Promise<Daemon> {
  const agent = new http.Agent({ keepAlive: true });
  // dockerode prints each request for a debug log that is off, and would go through every socket of the agent's.
  Object.assign(agent, { createConnection: await diallerFor(address, environment), [inspect.custom]: () => "agent" });
  try {
    // Without a version in the path, every engine answers in its own.
    const [{ headers }, info] = await Promise.all([
      get(agent, "/_ping", ANSWER_WITHIN_MS),
      getJson<Info>(agent, "/info", ANSWER_WITHIN_MS),
    ]);
    const newest = String(headers["api-version"]);
    // Asked only when it matters, since Podman takes half a second over it.
    const about =
      minorOf(newest) > NEWEST_API
        ? await getJson<Docker.DockerVersion>(agent, "/version", ANSWER_WITHIN_MS)
        : undefined;
    const api = negotiate(newest, about?.MinAPIVersion);
    const architecture = ARCHITECTURES[info.Architecture];
    if (info.OSType !== "linux") throw new Error(`it runs ${info.OSType} containers: switch it to Linux containers`);
    if (!architecture) throw new Error(`it runs on ${info.Architecture}, and pkgtest's images are for x64 and arm64`);
    const name = "libpod-api-version" in headers ? "podman" : "docker";
    return {
      name,
      version: info.ServerVersion,
      address,
      client: clientOf(agent, api),
      agent,
      api,
      architecture,
      capacity: { cpus: info.NCPU || Number.POSITIVE_INFINITY, memory: info.MemTotal || Number.POSITIVE_INFINITY },
      // Podman does not say, and its own client uses the short name.
      defaultRegistry: info.IndexServerAddress || "docker.io",
      hasSelinux: info.SecurityOptions?.some((option) => option.includes("name=selinux")) ?? false,
      unenforcedLimits: unenforcedLimits(name, info),
      runtime: runtimeOf(name, info, runtime),
      ulimits: name === "podman" && address.host.startsWith("unix:") ? podmanUlimits() : [],
    };
  } catch (error) {
    agent.destroy();
    throw error;
  }
}

/** Options for a request that should be quick, so that a frozen engine cannot hang a run. */
export function inTime(): { abortSignal: AbortSignal } {
  return { abortSignal: AbortSignal.timeout(SLOWEST_REQUEST_MS) };
}

/** The newest version that both sides know. An engine that has dropped all of ours is asked in its oldest. */
function negotiate(newest: string, oldest = "1.0"): string {
  if (!(minorOf(newest) >= OLDEST_API)) {
    throw new Error(`its API is ${newest}, and pkgtest needs 1.${OLDEST_API} (Docker 20.10, Podman 4.2) or later`);
  }
  return `v1.${Math.max(Math.min(minorOf(newest), NEWEST_API), minorOf(oldest) || 0)}`;
}

interface Info extends RuntimeInfo {
  ServerVersion: string;
  Architecture: string;
  OSType: string;
  IndexServerAddress?: string;
  NCPU?: number;
  MemTotal?: number;
  SecurityOptions?: string[];
  MemoryLimit?: boolean;
  PidsLimit?: boolean;
  CpuCfsQuota?: boolean;
  CgroupVersion?: string;
  CgroupDriver?: string;
  Rootless?: boolean;
}

function unenforcedLimits(name: Daemon["name"], info: Info): LimitName[] {
  const limits = ["memory", "pids", "cpus"] as const;
  // Podman says what the kernel can do, also when it has no right to do it.
  if (name === "podman")
    return info.Rootless && (info.CgroupVersion === "1" || info.CgroupDriver !== "systemd") ? [...limits] : [];
  const supported = { memory: info.MemoryLimit, pids: info.PidsLimit, cpus: info.CpuCfsQuota };
  return limits.filter((limit) => !supported[limit]);
}

function minorOf(version: string): number {
  return Number(/^1\.(\d+)/.exec(version)?.[1]);
}

/** The agent makes every connection. The other options only displace what dockerode takes from process.env. */
function clientOf(agent: http.Agent, version: string): Docker {
  const unused = { ca: undefined, cert: undefined, key: undefined, timeout: undefined, pathPrefix: "/" };
  return new Docker({
    ...unused,
    protocol: "http",
    host: "localhost",
    port: 80,
    agent,
    version,
  } as Docker.DockerOptions);
}
