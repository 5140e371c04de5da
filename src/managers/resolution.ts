import type { ProjectSpec } from "../model/project.js";
import { PNP_HOOKS } from "../model/sandbox-paths.js";

/** The Node options that make a plain `node` resolve packages as `yarn node` would, without Yarn's start-up. */
export function resolutionOptions({ layout, manager }: ProjectSpec, only?: "require"): string[] {
  if (layout !== "pnp") return [];
  return only || manager.yarnrc.pnpEnableEsmLoader === false
    ? [PNP_HOOKS.require]
    : [PNP_HOOKS.require, PNP_HOOKS.import];
}
