// Writes a first pkgtest.yaml. What it leaves in comments keeps following the package as that changes.

import fs from "node:fs/promises";
import path from "node:path";
import semver from "semver";
import { messageOf, PkgtestError } from "../../base/errors.js";
import { glob } from "../../base/glob.js";
import { isRecord, stringsOf } from "../../base/records.js";
import { sanitiseLine } from "../../base/sanitise.js";
import { relativePath } from "../../base/slashes.js";
import { CONFIG_NAMES } from "../../config/discover.js";
import { readManifestFields } from "../../config/manifest.js";
import { ancestors, existing } from "../../config/paths.js";
import { findWorkspace } from "../../config/workspace.js";
import { INSTALL_SCRIPTS } from "../../model/install-scripts.js";
import { MANAGER_NAMES } from "../../model/names.js";
import { OLDEST_SUPPORTED } from "../../model/node-lines.js";
import type { Manifest } from "../../model/package.js";
import { binsOf } from "../../model/package-files.js";
import type { GitHost } from "../../prepare/git.js";
import { NO_TESTS } from "../../suites/own-tests/command.js";
import { type Build, findBuild, manifestIn } from "./build.js";

const APP_FOLDERS = ["example", "examples", "demo", "demos", "playground", "playgrounds", "samples"];
const TEST_FOLDERS = ["pkgtests", "pkgtest"];

/** Returns the new file's path. It never replaces a config. */
export async function writeStarterConfig(folder: string, host: GitHost): Promise<string> {
  const manifest = manifestIn(folder);
  const [present] = existing(folder, CONFIG_NAMES);
  if (present)
    throw new PkgtestError(`${present} exists already.`, "Edit it, or remove it and run pkgtest init again.");

  const workspace = await findWorkspace(folder);
  const members = workspace?.root === folder ? workspace.packages.filter((each) => !each.manifest.private) : [];
  const hasTests = (members.length > 0 ? members : [{ manifest }]).every(
    (each) => !NO_TESTS.test(each.manifest.scripts?.test ?? "no test specified"),
  );
  const lines = [
    ...schemaLine(folder),
    "# Every key is optional. `pkgtest config show` prints the settings in force.",
    ...(members.length > 0 ? [`# The public packages of this workspace (${members.length}) inherit them.`] : []),
    "version: 1",
    "",
    ...packLines(await findBuild(folder, host)),
    "# By default: every maintained LTS line, and the lowest Node that engines.node admits.",
    `# node: [${oldestNodeOf(manifest)}, lts]`,
    `# packageManagers: [${MANAGER_NAMES.join(", ")}]`,
    "",
    "# The built-in suites load every export, start every bin and compile the types.",
    "# The command `pkgtest accept` adds findings to this list.",
    "checks:",
    "  ignore: []",
    "",
    ...(hasTests
      ? ["# Your test script can run against the tarball, in place of the sources.", "# ownTests: true", ""]
      : []),
    "# Your own tests run in a fresh project, and import the package by its name.",
    ...(await entryLines(folder, manifest)),
    ...(await appLines(folder, manifest)),
    ...(INSTALL_SCRIPTS.some((name) => manifest.scripts?.[name]) ? NETWORK_LINES : []),
  ];

  const file = path.join(folder, "pkgtest.yaml");
  await fs.writeFile(file, `${lines.map(sanitiseLine).join("\n")}\n`, { flag: "wx" }).catch((error: unknown) => {
    throw new PkgtestError(`Cannot write ${file}: ${messageOf(error)}`, "Check the folder's permissions.");
  });
  return file;
}

function packLines(build: Build | undefined): string[] {
  if (!build) return [];
  const key = build.isOfWorkspace ? "workspaceBuild" : "build";
  return [
    "# A pack would not build the package, so this runs first.",
    "pack:",
    `  ${key}: ${JSON.stringify(build.command)}`,
    "",
  ];
}

function oldestNodeOf({ engines }: Manifest): number {
  const range = semver.validRange(stringsOf(engines).node ?? ">=18", { loose: true });
  return Math.max(OLDEST_SUPPORTED, (range && semver.minVersion(range)?.major) || 0);
}

const NETWORK_LINES = [
  "",
  "# The install script reaches only the registry, unless its hosts are listed.",
  "# sandbox:",
  "#   network:",
  "#     installAllow: [downloads.example.com]",
];

function schemaLine(folder: string): string[] {
  const [schema] = ancestors(folder).flatMap((each) =>
    existing(each, ["node_modules/pkgtest-sandbox/dist/schema.json"]),
  );
  return schema ? [`# yaml-language-server: $schema=${relativePath(folder, schema)}`] : [];
}

async function entryLines(folder: string, manifest: Manifest): Promise<string[]> {
  const files = await glob(`{${TEST_FOLDERS.join(",")}}/*.{js,cjs,mjs,ts}`, { cwd: folder });
  const patterns = [...new Set(files.map((file) => `${path.dirname(file)}/*${path.extname(file)}`))].sort();
  const bins = [...binsOf(manifest, []).keys()];
  const binLines =
    bins.length > 0 ? ["  - binTests:", ...bins.map((bin) => `      ${JSON.stringify(bin)}: [{ args: --help }]`)] : [];
  const commented = (lines: string[]): string[] => lines.map((line) => `# ${line}`);
  return patterns.length > 0
    ? [
        "entries:",
        ...patterns.flatMap((pattern) => fileLines(pattern, manifest)),
        ...binLines.map((line) => `  # ${line.slice(2)}`),
      ]
    : commented(["entries:", ...fileLines("pkgtests/*.mjs", manifest), ...binLines]);
}

/** The folders that look like example apps: they have a script to run, and depend on the package. */
async function appLines(folder: string, { name }: Manifest): Promise<string[]> {
  const manifests = await glob(`{${APP_FOLDERS.join(",")}}/{,*/}package.json`, {
    cwd: folder,
    ignore: ["**/node_modules/**"],
  });
  const apps = manifests
    .sort()
    .map((file) => path.posix.dirname(file))
    .filter((app) => {
      const { scripts, dependencies, devDependencies } = readManifestFields(path.join(folder, app)) ?? {};
      return (
        isRecord(scripts) &&
        (scripts.test || scripts.build) &&
        name in { ...Object(dependencies), ...Object(devDependencies) }
      );
    });
  if (apps.length === 0) return [];
  const intro =
    "# These apps use the package. Each can be installed with the tarball, and its test or build script run.";
  return ["", intro, "# apps:", ...apps.map((app) => `#   - ${JSON.stringify(app)}`)];
}

function fileLines(pattern: string, manifest: Manifest): string[] {
  const isEsm = pattern.endsWith(".mjs") || (manifest.type === "module" && !pattern.endsWith(".cjs"));
  const isTypeScript = pattern.endsWith(".ts");
  return [
    `  - moduleTypes: [${isEsm ? "esm" : isTypeScript ? "commonjs, esm" : "commonjs"}]`,
    "    fileTests:",
    `      testMatch: ${JSON.stringify(pattern)}`,
    ...(isTypeScript ? ["      transforms: { typescript: {} }"] : []),
  ];
}
