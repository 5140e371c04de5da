// Mounts for an engine that cannot see the host's files. The guest takes most through its pipe, into a tmpfs. One whose
// place is in the read-only root is copied in before the start. Docker takes that only into a volume, which starts as a
// copy of the image's folder. Podman takes it into the root itself, and would leave such a volume otherwise empty.
import path from "node:path";
import type Docker from "dockerode";
import { SANDBOX_PATHS } from "../../../model/sandbox-paths.js";
import type { Mount } from "../engine.js";
import { hostTar } from "../host-tar.js";
import type { Daemon } from "./daemon.js";

export function isStreamable({ target }: Mount): boolean {
  return [SANDBOX_PATHS.mounts, SANDBOX_PATHS.scratch, "/tmp"].some((folder) => `${target}/`.startsWith(`${folder}/`));
}

export function volumesFor({ name }: Daemon, mounts: Mount[]): Docker.MountSettings[] {
  if (name === "podman") return [];
  const folders = mounts.filter((mount) => !isStreamable(mount)).map(({ target }) => path.posix.dirname(target));
  return [...new Set(folders)].map((Target) => ({ Type: "volume", Source: "", Target }));
}

/** Before the container starts. The files are root's, so the sandbox cannot change them. */
export async function copyMounts(
  container: Docker.Container,
  mounts: Mount[],
  platform: NodeJS.Platform = process.platform,
): Promise<void> {
  for (const { source, target } of mounts.filter((mount) => !isStreamable(mount))) {
    const tar = await hostTar(source, path.posix.basename(target), platform);
    await container.putArchive(tar, { path: path.posix.dirname(target) });
  }
}
