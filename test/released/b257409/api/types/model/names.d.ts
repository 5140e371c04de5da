export declare const MANAGER_NAMES: readonly ["npm", "pnpm", "yarn-v1", "yarn-berry", "bun"];
export type ManagerName = (typeof MANAGER_NAMES)[number];
/** What people call a manager. */
export declare function managerTitle(name: ManagerName, layout: Layout): string;
export declare const MODULE_TYPES: readonly ["commonjs", "esm"];
export type ModuleType = (typeof MODULE_TYPES)[number];
export declare const RUNNER_NAMES: readonly ["node", "tsx", "ts-node", "bun"];
export type RunnerName = (typeof RUNNER_NAMES)[number];
/** The suites that a user writes. The built-in ones are named in src/checks. */
export declare const OWN_SUITE_NAMES: readonly ["file", "bin", "script", "app", "dependent"];
export declare const PACK_PLACES: readonly ["auto", "host", "sandbox"];
export type PackPlace = (typeof PACK_PLACES)[number];
export declare const LIMIT_NAMES: readonly ["memory", "pids", "disk", "cpus", "output", "copyOut", "connections", "dnsNames"];
export declare const ENGINE_NAMES: readonly ["docker", "podman", "bubblewrap"];
export type EngineName = (typeof ENGINE_NAMES)[number];
export declare const IMAGE_SOURCES: readonly ["registry", "npm"];
export type ImageSource = (typeof IMAGE_SOURCES)[number];
export declare const REPORTER_NAMES: readonly ["terminal", "json", "junit", "github", "html"];
export type ReporterName = (typeof REPORTER_NAMES)[number];
export type Architecture = "x64" | "arm64";
export type Libc = "glibc" | "musl";
/** How a manager lays dependencies out, which decides what a package can see of them. */
export declare const LAYOUTS: readonly ["hoisted", "isolated", "pnp"];
export type Layout = (typeof LAYOUTS)[number];
export declare const PHASES: readonly ["setup", "install", "test"];
export type Phase = (typeof PHASES)[number];
export declare const RELEASE_TYPES: readonly ["patch", "minor", "major"];
export type ReleaseType = (typeof RELEASE_TYPES)[number];
export declare const DEFAULT_ALIAS = "pkgtest default";
export declare const EXIT_CODES: {
    readonly passed: 0;
    readonly trouble: 1;
    readonly failed: 44;
    readonly SIGINT: 130;
    readonly SIGTERM: 143;
};
