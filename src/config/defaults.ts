import { GB, MB } from "../base/units.js";
import { CHECK_SUITES } from "../checks/names.js";
import type { Config, Limits, NetworkConfig } from "../model/config.js";
import { DEFAULT_ALIAS, MANAGER_NAMES, MODULE_TYPES, type PackPlace } from "../model/names.js";
import type { Written } from "./schema/config.js";

/** The lowest layer. */
export const DEFAULTS = {
  packageManagers: MANAGER_NAMES.map((name) => ({
    name,
    alias: DEFAULT_ALIAS,
    version: "latest",
    via: "download" as const,
    yarnrc: {},
  })),
  moduleTypes: [...MODULE_TYPES],
  timeout: 30_000,
  installTimeout: 600_000,
  rootDir: ".",
  locks: false as boolean,
  pack: { in: "auto" as PackPlace },
  checks: { suites: [...CHECK_SUITES] },
  sandbox: {
    python: false as boolean,
    network: { allowRegistryTunnel: false as boolean, onBlocked: "warn" as NetworkConfig["onBlocked"] },
    limits: {
      memory: 2 * GB,
      pids: 512,
      disk: 4 * GB,
      output: MB,
      copyOut: 64 * MB,
      connections: 256,
      dnsNames: 256,
    } satisfies Limits,
  },
  mise: { env: false as boolean },
  cache: {
    images: { maxSizeMB: 8192, maxAgeDays: 60 },
    downloads: { maxSizeMB: 4096, maxAgeDays: 30 },
  } satisfies Config["cache"],
} satisfies Written;

/** Nothing but the registry's mirror. */
export const NO_NETWORK: NetworkConfig = {
  allow: [],
  deny: [],
  installAllow: [],
  allowPrivate: [],
  ...DEFAULTS.sandbox.network,
};

/** Every layer merged, so that whatever has a default has a value. */
export type Merged = Omit<Written, "locks" | "packageManagers"> &
  Omit<typeof DEFAULTS, "locks" | "packageManagers"> &
  Required<Pick<Written, "locks" | "packageManagers">>;
