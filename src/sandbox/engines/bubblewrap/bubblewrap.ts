import os from "node:os";
import type { Environment } from "../../../base/environment.js";
import type { Engine } from "../engine.js";
import { openContainers } from "./containers.js";
import { ImageFolders } from "./image-folders.js";
import { openImageStore } from "./image-store.js";
import { findInstallation } from "./installation.js";

/** Sandboxes without a daemon: each is a child process, and ends with pkgtest. */
export async function openBubblewrap(environment: Environment): Promise<Engine> {
  const installation = await findInstallation(environment);
  const folders = new ImageFolders(environment);
  const containers = openContainers(installation, environment);
  return {
    name: "bubblewrap",
    description: `bubblewrap ${installation.version}`,
    architecture: installation.architecture,
    // In a container, the machine's memory is more than this process may have.
    capacity: {
      cpus: os.availableParallelism(),
      memory: Math.min(os.totalmem(), process.constrainedMemory() || Infinity),
    },
    unenforcedLimits: installation.canSizeTmpfs ? ["cpus"] : ["cpus", "disk"],
    images: openImageStore(installation, folders, containers),
    start: (spec) => containers.start(spec, folders.rootOf(spec.image), false),
    sweep: () => folders.sweep().catch(() => {}),
    close: () => containers.removeAll(),
  };
}
