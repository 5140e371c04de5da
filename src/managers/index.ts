import type { ManagerName } from "../model/names.js";
import { bun } from "./bun.js";
import type { Manager, PackingManager } from "./manager.js";
import { npm } from "./npm.js";
import { pnpm } from "./pnpm.js";
import { yarnBerry } from "./yarn-berry.js";
import { yarnV1 } from "./yarn-v1.js";

export const MANAGERS: Record<ManagerName, Manager> = {
  npm,
  pnpm,
  "yarn-v1": yarnV1,
  "yarn-berry": yarnBerry,
  bun,
};

/** Not Yarn 1, whose `pack` skips the `prepare` script that every publish runs, and lets in more than `files` names. */
export const PACKERS = { npm, pnpm, "yarn-berry": yarnBerry, bun } satisfies Record<string, PackingManager>;
