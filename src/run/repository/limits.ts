import type { Limits } from "../../model/config.js";
import type { Subject } from "../subjects.js";

/** A repository's tools and its build take more than a consumer's install. Limits that the user set stay. */
export function limitsForRepository({ config }: Subject): Limits {
  const { limits } = config.sandbox;
  return config.spareMemory ? { ...limits, memory: config.spareMemory, pids: Math.max(limits.pids, 2048) } : limits;
}
