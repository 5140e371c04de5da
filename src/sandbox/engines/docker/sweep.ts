import { livenessOf } from "../owner.js";
import { OWNER_LABEL } from "./container-options.js";
import { type Daemon, inTime } from "./daemon.js";
import { removeContainer } from "./ledger.js";

/** No live run leaves a container unstarted, or stopped, for this long. */
const ABANDONED_AFTER_MS = 60 * 60 * 1000;

export async function sweep(daemon: Daemon): Promise<void> {
  const containers = await daemon.client.listContainers({ all: true, filters: { label: [OWNER_LABEL] }, ...inTime() });
  const abandoned = containers.filter(({ Labels, State, Created }) =>
    isAbandoned(Labels[OWNER_LABEL] ?? "", State, Date.now() - Created * 1000),
  );
  await Promise.all(abandoned.map(({ Id }) => removeContainer(daemon, Id)));
}

export function isAbandoned(owner: string, state: string, ageMs: number): boolean {
  // A container that someone else made from one of our images inherits the label, empty.
  if (owner === "") return false;
  const liveness = livenessOf(owner);
  if (liveness !== "unknown") return liveness === "dead";
  return state !== "running" && state !== "paused" && ageMs > ABANDONED_AFTER_MS;
}
