import { DEFAULTS } from "../../config/defaults.js";
import type { Limits } from "../../model/config.js";
import type { Subject } from "../subjects.js";

/** A repository's tools and its build take more than a consumer's install. Limits that the user set stay. */
export function limitsForRepository({ config }: Subject): Limits {
  const { limits } = config.sandbox;
  const defaults = DEFAULTS.sandbox.limits;
  // npm 10.0 opens a connection for every package in a lockfile at once.
  const raised = (name: "pids" | "connections"): number => (limits[name] === defaults[name] ? 2048 : limits[name]);
  return {
    ...limits,
    memory: config.spareMemory ?? limits.memory,
    pids: raised("pids"),
    connections: raised("connections"),
  };
}
