// Podman has no daemon. With the program but no socket, pkgtest runs its API service for as long as it needs one.

import { execFile, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import fs from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import type { Environment } from "../../../base/environment.js";
import { PkgtestError } from "../../../base/errors.js";
import { findProgram } from "../../../base/find-program.js";
import { namesGvisor } from "../gvisor.js";
import { stderrHead } from "../stderr-head.js";
import { mapsOnlyRoot } from "../uid-map.js";
import { namespaceFix } from "../user-namespaces.js";
import type { Address } from "./address.js";

const START_WITHIN_MS = 30_000;
/** Stops the service and removes its folder when stdin closes, which it does even if pkgtest is killed. */
const SUPERVISOR = `folder=$1; shift
exec 3<&0
"$@" 3<&- & service=$!
(read -r _ <&3; kill "$service") >/dev/null 2>&1 &
wait "$service"
rm -rf "$folder"`;

export interface PodmanService {
  address: Address;
  stop(): Promise<void>;
}

export async function startPodmanService(environment: Environment, runtime?: string): Promise<PodmanService> {
  const podman = findProgram("podman", environment);
  if (!podman) throw new Error("not installed");
  // With this set, podman would be a client of that address.
  const env = { ...environment.variables, CONTAINER_HOST: undefined };
  const flags = [...machineFlags(environment), ...(runtime ? runtimeFlags(runtime) : [])];
  if (process.getuid?.() !== 0) await assertOtherUsers(podman, flags, env);
  const folder = await fs.mkdtemp(path.join(os.tmpdir(), "pkgtest-podman-"));
  const socket = path.join(folder, "api.sock");
  const command = [podman, ...flags, "system", "service", "--time=0", `unix://${socket}`];
  // Detached, so that Ctrl-C leaves it for the clean-up.
  const child = spawn("/bin/sh", ["-c", SUPERVISOR, "sh", folder, ...command], {
    env,
    cwd: "/",
    stdio: ["pipe", "ignore", "pipe"],
    detached: true,
  });
  const stderr = stderrHead();
  child.stderr.on("data", stderr.add);
  const ended = new Promise((resolve) => child.on("exit", resolve).on("error", resolve));
  async function stop(): Promise<void> {
    child.stdin.destroy();
    await Promise.race([ended, sleep(5000, undefined, { ref: false })]);
    child.stderr.destroy();
    child.unref();
  }

  for (const deadline = Date.now() + START_WITHIN_MS; !existsSync(socket); await sleep(10)) {
    if (child.exitCode === null && Date.now() < deadline) continue;
    await stop();
    throw new Error(`its service did not start: ${stderr.text().trim().split("\n").at(-1)}`);
  }
  return { address: { host: `unix://${socket}`, origin: "a private service" }, stop };
}

function runtimeFlags(runtime: string): string[] {
  return [`--runtime=${runtime}`, ...(namesGvisor(runtime) ? ["--runtime-flag=network=none"] : [])];
}

/** Rootless Podman starts without subordinate ids, and then cannot run a container as the sandbox's user. */
async function assertOtherUsers(podman: string, flags: string[], env: NodeJS.ProcessEnv): Promise<void> {
  const args = [...flags, "unshare", "cat", "/proc/self/uid_map"];
  const options = { env, cwd: "/", timeout: START_WITHIN_MS };
  const map = await promisify(execFile)(podman, args, options).catch((error: { stderr?: string }) => {
    const [reason, fix] = [error.stderr?.trim(), namespaceFix()];
    if (reason && fix) throw new PkgtestError(reason.replaceAll("\n", ". "), fix);
  });
  if (!mapsOnlyRoot(map?.stdout ?? "")) return;
  throw new PkgtestError(
    "you have no subordinate user ids",
    "For Podman, run: sudo usermod --add-subuids 100000-165535 --add-subgids 100000-165535 $USER && podman system migrate",
  );
}

/** Podman's defaults assume systemd and pure cgroups, which many CI machines lack. */
function machineFlags(environment: Environment): string[] {
  const hasSystemd = existsSync("/run/systemd/system");
  const hasHybridCgroups = existsSync("/sys/fs/cgroup/unified");
  const runc = findProgram("runc", environment) ?? ["/usr/sbin/runc"].find(existsSync);
  return [
    ...(hasSystemd ? [] : ["--cgroup-manager=cgroupfs", "--events-backend=file"]),
    ...(hasHybridCgroups && runc ? [`--runtime=${runc}`] : []),
  ];
}
