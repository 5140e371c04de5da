import type { Environment } from "../../../base/environment.js";
import type { Emit } from "../../../model/events.js";
import type { Engine } from "../engine.js";
import { containerStarter } from "./containers.js";
import type { Daemon } from "./daemon.js";
import { openImageStore } from "./image-store.js";
import { openLedger } from "./ledger.js";
import { sweep } from "./sweep.js";

/** Docker, or Podman through its Docker-compatible API. */
export function dockerEngine(daemon: Daemon, environment: Environment, emit: Emit): Engine {
  const ledger = openLedger(daemon);
  const start = containerStarter(daemon, ledger, environment, emit);
  return {
    name: daemon.name,
    description: `${daemon.name === "docker" ? "Docker" : "Podman"} ${daemon.version} (${daemon.address.origin})`,
    architecture: daemon.architecture,
    capacity: daemon.capacity,
    unenforcedLimits: daemon.unenforcedLimits,
    runtime: daemon.runtime,
    images: openImageStore(daemon, ledger, start),
    start: (spec) => start(spec, "test"),
    // What cannot be swept now is the next run's to sweep.
    sweep: () => sweep(daemon).catch(() => {}),
    async close() {
      await ledger.close();
      daemon.agent.destroy();
    },
  };
}
