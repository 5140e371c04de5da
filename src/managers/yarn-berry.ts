import path from "node:path";
import semver from "semver";
import { MIRROR_URL, SANDBOX_PATHS } from "../model/sandbox-paths.js";
import { FETCH_TIMEOUT_MS, type PackingManager } from "./manager.js";

/** Yarn would ask JSR's own registry for this scope, past the mirror. */
export const JSR_SCOPE = { jsr: { npmRegistryServer: MIRROR_URL } };

export const yarnBerry: PackingManager = {
  command: "yarn",
  packageName: "@yarnpkg/cli-dist",
  supported: ">=3.1",
  viaCorepack: true,
  download: (version) => ({
    name: "@yarnpkg/cli-dist",
    version,
    commands: { yarn: ["bin/yarn.js"], yarnpkg: ["bin/yarn.js"] },
  }),
  layout: ({ yarnrc: { nodeLinker } }) =>
    nodeLinker === "node-modules" ? "hoisted" : nodeLinker === "pnpm" ? "isolated" : "pnp",
  settings({ choice, version, installScripts, overrides }) {
    // Berry aborts on a setting that it does not know, so each is given only to the versions that have it.
    const yarnrc = {
      enableScripts: installScripts,
      enableInlineBuilds: true,
      enableImmutableInstalls: false,
      enableProgressBars: false,
      enableTelemetry: false,
      httpRetry: 0,
      httpTimeout: FETCH_TIMEOUT_MS,
      pnpEnableEsmLoader: true,
      // By default it unpacks in a thread for each core, and each holds whole packages in memory.
      ...(semver.gte(version, "4.0.0") ? { taskPoolMode: "async", taskPoolConcurrency: 1 } : {}),
      ...(semver.gte(version, "4.10.0") ? { npmMinimalAgeGate: 0 } : {}),
      ...(semver.gte(version, "4.14.0") ? { approvedGitRepositories: ["**"] } : {}),
      ...choice.yarnrc,
      globalFolder: `${SANDBOX_PATHS.managerData}/berry`,
      npmRegistryServer: MIRROR_URL,
      npmScopes: { ...JSR_SCOPE, ...Object(choice.yarnrc.npmScopes) },
      unsafeHttpWhitelist: [new URL(MIRROR_URL).hostname].concat((choice.yarnrc.unsafeHttpWhitelist as string[]) ?? []),
    };
    return {
      env: {},
      manifest: Object.keys(overrides).length > 0 ? { resolutions: overrides } : {},
      files: [{ path: `${SANDBOX_PATHS.project}/.yarnrc.yml`, contents: JSON.stringify(yarnrc, null, 2) }],
    };
  },
  repositoryEnv: ({ installScripts, version }) => ({
    YARN_NPM_REGISTRY_SERVER: MIRROR_URL,
    YARN_UNSAFE_HTTP_WHITELIST: new URL(MIRROR_URL).hostname,
    YARN_GLOBAL_FOLDER: `${SANDBOX_PATHS.managerData}/berry`,
    YARN_ENABLE_IMMUTABLE_INSTALLS: "false",
    YARN_ENABLE_INLINE_BUILDS: "true",
    YARN_ENABLE_TELEMETRY: "false",
    YARN_HTTP_TIMEOUT: String(FETCH_TIMEOUT_MS),
    ...(semver.gte(version, "4.0.0") && { YARN_TASK_POOL_MODE: "async", YARN_TASK_POOL_CONCURRENCY: "1" }),
    ...(!installScripts && { YARN_ENABLE_SCRIPTS: "false" }),
  }),
  install: {
    open: ["yarn", "install"],
    frozen: ["yarn", "install", "--immutable"],
    lockfileOnly: ["yarn", "install", "--mode", "skip-build"],
  },
  scriptCommand: (script) => ["yarn", "run", script],
  inEachWorkspace: (script) => `yarn workspaces foreach --all --topological-dev run ${script}`,
  binCommand: (bin) => ["yarn", "run", "--binaries-only", bin],
  // Berry gives a published package the latest node-gyp, which may not run on this Node, and gives a tarball none.
  withNodeGyp: (version) => ({ resolutions: { "node-gyp@npm:latest": version, "node-gyp@latest": version } }),
  ownFiles: /^\/tmp\/xfs-/,
  pack: (destination) => ({
    args: ["pack", "--out", path.join(destination, "package.tgz")],
    env: { YARN_ENABLE_TELEMETRY: "0" },
  }),
};
