// Mounts for an engine that cannot see the host's files. The guest takes most through its pipe, into a tmpfs. One whose
// place is in the read-only root is copied in before the start. Docker takes that only into a volume, which starts as a
// copy of the image's folder. Podman takes it into the root itself, and would leave such a volume otherwise empty.
import { statSync } from "node:fs";
import path from "node:path";
import type Docker from "dockerode";
import { PkgtestError } from "../../../base/errors.js";
import { isStreamable, type Mount } from "../engine.js";
import { hostTar } from "../host-tar.js";
import type { Daemon } from "./daemon.js";

export function volumesFor(daemon: Daemon, mounts: Mount[]): Docker.MountSettings[] {
  if (daemon.name === "podman") return [];
  const folders = mounts.filter((mount) => !isStreamable(mount)).map((mount) => receivingFolder(daemon, mount));
  return [...new Set(folders)].map((Target) => ({ Type: "volume", Source: "", Target }));
}

/** Before the container starts. The files are root's, so the sandbox cannot change them. */
export async function copyMounts(
  daemon: Daemon,
  container: Docker.Container,
  mounts: Mount[],
  platform: NodeJS.Platform = process.platform,
): Promise<void> {
  for (const mount of mounts.filter((each) => !isStreamable(each))) {
    const folder = receivingFolder(daemon, mount);
    const name = mount.target === folder ? "." : path.posix.basename(mount.target);
    await container.putArchive(await hostTar(mount.source, name, platform), { path: folder });
  }
}

/** The folder above, unless for Docker that is the root, which can be no volume. D:\data arrives as /data. */
function receivingFolder({ name }: Daemon, { source, target }: Mount): string {
  const parent = path.posix.dirname(target);
  if (name === "podman" || parent !== "/") return parent;
  if (statSync(source).isDirectory()) return target;
  throw new PkgtestError(
    `Docker cannot copy a file to ${target}, at the top of the sandbox's file system.`,
    'Move the file into a folder, and name it there in "passFiles".',
  );
}
