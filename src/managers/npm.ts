import semver from "semver";
import { MIRROR_URL, SANDBOX_PATHS } from "../model/sandbox-paths.js";
import { FETCH_TIMEOUT_MS, type PackingManager } from "./manager.js";

/** Every sandbox has these, since install scripts call npm and node-gyp whichever manager runs them. */
export const NPM_ENV: Record<string, string> = {
  npm_config_registry: MIRROR_URL,
  npm_config_cache: `${SANDBOX_PATHS.managerData}/npm`,
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_update_notifier: "false",
};

export const npm: PackingManager = {
  command: "npm",
  packageName: "npm",
  supported: ">=7",
  viaCorepack: true,
  download: (version) => ({
    name: "npm",
    version,
    commands: {
      npm: ["bin/npm-cli.js"],
      npx: ["bin/npx-cli.js"],
      "node-gyp": ["node_modules/node-gyp/bin/node-gyp.js"],
    },
  }),
  layout: () => "hoisted",
  settings({ version, installScripts, overrides }) {
    const isStrict = Number.parseInt(version, 10) >= 12;
    return {
      env: {
        // The gateway has already retried whatever it refuses.
        npm_config_fetch_retries: "0",
        npm_config_fetch_timeout: String(FETCH_TIMEOUT_MS),
        ...(installScripts ? {} : { npm_config_ignore_scripts: "true" }),
        ...(installScripts && isStrict ? { npm_config_dangerously_allow_all_scripts: "true" } : {}),
        ...(isStrict ? { npm_config_allow_git: "all", npm_config_allow_remote: "all" } : {}),
      },
      // Older npm has no `overrides`, but gives the whole tree what the project itself depends on.
      manifest:
        Object.keys(overrides).length > 0
          ? { [semver.gte(version, "8.3.0") ? "overrides" : "dependencies"]: overrides }
          : {},
    };
  },
  install: {
    open: ["npm", "install"],
    frozen: ["npm", "ci"],
    lockfileOnly: ["npm", "install", "--package-lock-only", "--ignore-scripts"],
  },
  scriptCommand: (script) => ["npm", "run", "--", script],
  inEachWorkspace: (script) => `npm run ${script} --workspaces --if-present`,
  pack: (destination, ignoreScripts) => ({
    // `npm publish --dry-run` hands its flag down to the scripts that it runs, of which pkgtest may be one.
    args: [
      "pack",
      "--pack-destination",
      destination,
      "--dry-run=false",
      ...(ignoreScripts ? ["--ignore-scripts"] : []),
    ],
    env: { npm_config_update_notifier: "false" },
  }),
};
