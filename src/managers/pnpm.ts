import semver from "semver";
import { MIRROR_URL, SANDBOX_PATHS } from "../model/sandbox-paths.js";
import { type Download, FETCH_TIMEOUT_MS, type PackingManager, type Platform } from "./manager.js";

export const pnpm: PackingManager = {
  command: "pnpm",
  packageName: "pnpm",
  // The first releases of 11 cannot install a tarball from a lockfile.
  supported: ">=7 <11 || >=11.0.9",
  viaCorepack: true,
  // pnpm 11 moved its program, which corepack knows from 0.34.5 on.
  corepackStarts: (node) => (semver.satisfies(node, "^20.10 || ^22.11 || >=24") ? "*" : ">=7 <11"),
  download,
  layout: () => "isolated",
  settings({ version, installScripts, overrides }) {
    const major = Number.parseInt(version, 10);
    const settings = {
      registry: MIRROR_URL,
      store_dir: `${SANDBOX_PATHS.managerData}/pnpm/store`,
      cache_dir: `${SANDBOX_PATHS.managerData}/pnpm/cache`,
      state_dir: `${SANDBOX_PATHS.managerData}/pnpm/state`,
      update_notifier: "false",
      fetch_retries: "0",
      fetch_timeout: String(FETCH_TIMEOUT_MS),
      minimum_release_age: "0",
      verify_deps_before_run: "false",
      block_exotic_subdeps: "false",
      ...(installScripts
        ? { dangerously_allow_all_builds: "true" }
        : { ignore_scripts: "true", strict_dep_builds: "false" }),
    };
    const prefix = major >= 11 ? "pnpm_config_" : "npm_config_";
    const env = Object.fromEntries(Object.entries(settings).map(([name, value]) => [prefix + name, value]));
    // These block install scripts, and do not yet have the setting that allows them all.
    const builds =
      installScripts && semver.satisfies(version, ">=10 <10.9") ? { neverBuiltDependencies: [] } : undefined;
    // pnpm would ask JSR's own registry for this scope, past the mirror. No variable can have that name.
    const files = [{ path: `${SANDBOX_PATHS.project}/.npmrc`, contents: `@jsr:registry=${MIRROR_URL}\n` }];
    if (Object.keys(overrides).length === 0) return { env, files, manifest: builds && { pnpm: builds } };
    if (major < 11) return { env, files, manifest: { pnpm: { ...builds, overrides } } };
    return {
      env,
      files: [
        ...files,
        { path: `${SANDBOX_PATHS.project}/pnpm-workspace.yaml`, contents: JSON.stringify({ overrides }) },
      ],
    };
  },
  repositoryEnv(project) {
    const prefix = Number.parseInt(project.version, 10) >= 11 ? "pnpm_config_" : "npm_config_";
    // The repository says which install scripts run, and pnpm refuses to be told twice.
    const { [`${prefix}dangerously_allow_all_builds`]: _all, ...env } = pnpm.settings(project).env;
    const own = {
      strict_dep_builds: "false",
      manage_package_manager_versions: "false",
      pm_on_fail: "ignore",
      engine_strict: "false",
    };
    return { ...env, ...Object.fromEntries(Object.entries(own).map(([name, value]) => [prefix + name, value])) };
  },
  install: {
    open: ["pnpm", "install", "--no-frozen-lockfile"],
    frozen: ["pnpm", "install", "--frozen-lockfile"],
    lockfileOnly: ["pnpm", "install", "--no-frozen-lockfile", "--lockfile-only", "--ignore-scripts"],
  },
  scriptCommand: (script) => ["pnpm", "run", script],
  inEachWorkspace: (script) => `pnpm --recursive run ${script}`,
  ownFiles: /\/(\.local\/(share|state)|\.cache)\/pnpm\/|^\/tmp\/pnpm-/,
  pack: (destination, ignoreScripts) => ({
    args: [
      "pack",
      "--pack-destination",
      destination,
      ...(ignoreScripts ? ["--config.ignore-scripts=true", "--config.ignore-pnpmfile=true"] : []),
    ],
    env: { npm_config_dry_run: "false", pnpm_config_verify_deps_before_run: "false" },
  }),
};

function download(version: string, { os, architecture, libc }: Platform): Download {
  const major = Number.parseInt(version, 10);
  if (major < 12) return { name: "pnpm", version, commands: { pnpm: [major < 11 ? "bin/pnpm.cjs" : "bin/pnpm.mjs"] } };
  // The binary takes the place of a placeholder in the wrapper package, beside which it finds node-gyp.
  const file = os === "win32" ? "pnpm.exe" : "pnpm";
  const name = `@pnpm/exe.${os}-${architecture}${libc === "musl" ? "-musl" : ""}`;
  return { name: "pnpm", version, overlay: { name, file }, commands: { pnpm: [file] }, native: true };
}
