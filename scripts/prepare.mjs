// Builds for `npm pack`, and for an install from git.
//
// `npm install --global <git URL>` hands its --global down to the install that prepares the clone. That one then brings
// no dev dependencies, and leaves a link to the clone, soon to be deleted, where the package should go.
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const { env } = process;
if (!fs.existsSync("node_modules/esbuild")) {
  const local = { ...env, npm_config_global: "false", npm_config_location: "project", npm_config_dry_run: "false" };
  execSync("npm ci --include=dev --ignore-scripts --prefix .", { env: local, stdio: ["ignore", 2, 2] });
}
await import("./build.mjs");

// npm runs this twice in a clone. The first time, which it marks, it still needs the link.
if (/git-clone\w+$/.test(process.cwd()) && !env._PACOTE_NO_PREPARE_ && env.npm_config_global_prefix) {
  const place = path.join(
    env.npm_config_global_prefix,
    process.platform === "win32" ? "" : "lib",
    "node_modules",
    env.npm_package_name,
  );
  if (fs.lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink() && fs.realpathSync(place) === process.cwd()) {
    fs.rmSync(place);
    fs.mkdirSync(place);
  }
}
