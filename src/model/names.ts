// The closed sets of names in configs, flags and reports.

export const MANAGER_NAMES = ["npm", "pnpm", "yarn-v1", "yarn-berry", "bun"] as const;
export type ManagerName = (typeof MANAGER_NAMES)[number];

/** What people call a manager. */
export function managerTitle(name: ManagerName, layout: Layout): string {
  const titles = { npm: "npm", pnpm: "pnpm", "yarn-v1": "Yarn 1", "yarn-berry": "Yarn Berry", bun: "Bun" };
  return layout === "pnp" ? "Yarn PnP" : titles[name];
}

export const MODULE_TYPES = ["commonjs", "esm"] as const;
export type ModuleType = (typeof MODULE_TYPES)[number];

export const RUNNER_NAMES = ["node", "tsx", "ts-node", "bun"] as const;
export type RunnerName = (typeof RUNNER_NAMES)[number];

/** The suites that a user writes. The built-in ones are named in src/checks. */
export const OWN_SUITE_NAMES = ["file", "bin", "script", "app", "dependent", "own-tests"] as const;

export const PACK_PLACES = ["auto", "host", "sandbox"] as const;
export type PackPlace = (typeof PACK_PLACES)[number];

export const LIMIT_NAMES = ["memory", "pids", "disk", "cpus", "output", "copyOut", "connections", "dnsNames"] as const;

export const ENGINE_NAMES = ["docker", "podman", "bubblewrap", "kubernetes"] as const;
export type EngineName = (typeof ENGINE_NAMES)[number];

export const IMAGE_SOURCES = ["registry", "npm"] as const;
export type ImageSource = (typeof IMAGE_SOURCES)[number];

export const REPORTER_NAMES = ["terminal", "json", "junit", "github", "html"] as const;
export type ReporterName = (typeof REPORTER_NAMES)[number];

export type Architecture = "x64" | "arm64";
export type Libc = "glibc" | "musl";

/** How a manager lays dependencies out, which decides what a package can see of them. */
export const LAYOUTS = ["hoisted", "isolated", "pnp"] as const;
export type Layout = (typeof LAYOUTS)[number];

export const PHASES = ["setup", "install", "test"] as const;
export type Phase = (typeof PHASES)[number];

export const RELEASE_TYPES = ["patch", "minor", "major"] as const;
export type ReleaseType = (typeof RELEASE_TYPES)[number];

export const DEFAULT_ALIAS = "pkgtest default";

export const EXIT_CODES = { passed: 0, trouble: 1, failed: 44, SIGINT: 130, SIGTERM: 143 } as const;
