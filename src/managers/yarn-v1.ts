import { MIRROR_URL, SANDBOX_PATHS } from "../model/sandbox-paths.js";
import { FETCH_TIMEOUT_MS, type Manager } from "./manager.js";

const INSTALL = ["yarn", "install", "--non-interactive", "--no-progress"];

export const yarnV1: Manager = {
  command: "yarn",
  packageName: "yarn",
  supported: "1.x",
  viaCorepack: true,
  download: (version) => ({ name: "yarn", version, commands: { yarn: ["bin/yarn.js"], yarnpkg: ["bin/yarn.js"] } }),
  layout: () => "hoisted",
  settings: ({ installScripts, overrides }) => ({
    env: {
      YARN_REGISTRY: MIRROR_URL,
      YARN_NETWORK_TIMEOUT: String(FETCH_TIMEOUT_MS),
      YARN_CACHE_FOLDER: `${SANDBOX_PATHS.managerData}/yarn`,
      YARN_DISABLE_SELF_UPDATE_CHECK: "true",
      // No other manager refuses a tree over a dependency's `engines`. What really breaks shows in the tests.
      YARN_IGNORE_ENGINES: "true",
      ...(installScripts ? {} : { YARN_IGNORE_SCRIPTS: "true" }),
    },
    manifest: Object.keys(overrides).length > 0 ? { resolutions: overrides } : {},
  }),
  install: {
    open: INSTALL,
    frozen: [...INSTALL, "--frozen-lockfile"],
    // Yarn 1 writes a lockfile only by installing.
    lockfileOnly: ["sh", "-c", '"$@" && rm -rf node_modules', "sh", ...INSTALL, "--ignore-scripts"],
  },
  scriptCommand: (script) => ["yarn", "run", script],
  inEachWorkspace: (script) => `npm run ${script} --workspaces --if-present`,
  ownFiles: /^\/tmp\/yarn--|\/\.yarnrc$|\/\.config\/yarn\//,
};
