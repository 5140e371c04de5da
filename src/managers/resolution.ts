import type { ProjectSpec } from "../model/project.js";
import { SANDBOX_PATHS } from "../model/sandbox-paths.js";

export const PNP_HOOKS = {
  require: `--require ${SANDBOX_PATHS.project}/.pnp.cjs`,
  import: `--experimental-loader file://${SANDBOX_PATHS.project}/.pnp.loader.mjs`,
} as const;

/** The Node options that make a plain `node` resolve packages as `yarn node` would, without Yarn's start-up. */
export function resolutionOptions({ layout, manager }: ProjectSpec, only?: "require"): string[] {
  if (layout !== "pnp") return [];
  return only || manager.yarnrc.pnpEnableEsmLoader === false
    ? [PNP_HOOKS.require]
    : [PNP_HOOKS.require, PNP_HOOKS.import];
}
