// Writes a CI file from a template, with the install command of the repository's own manager.
import fs from "node:fs/promises";
import path from "node:path";
import { codeOf, messageOf, PkgtestError } from "../base/errors.js";
import { ownFile } from "../base/own-files.js";
import { ancestors, existing } from "../config/paths.js";
import { findWorkspaceRoot } from "../config/workspace.js";
import type { ManagerName } from "../model/names.js";
import { detectInstaller } from "../prepare/own-manager.js";

const FILES: Record<string, string> = { github: ".github/workflows/pkgtest.yml", gitlab: ".gitlab-ci.yml" };

/** Yarn is told to write node_modules, which is where the job finds pkgtest. */
function installCommand({ name, version, hasLockfile }: ReturnType<typeof detectInstaller>): string {
  const exact = /^[\w.-]+$/.test(version) ? version : "latest";
  const commands: Record<ManagerName, string> = {
    npm: hasLockfile ? "npm ci" : "npm install",
    pnpm: `npm install --global pnpm@${exact} && pnpm install`,
    "yarn-v1": "npx --yes yarn@1 install --frozen-lockfile",
    "yarn-berry": `YARN_NODE_LINKER=node-modules npx --yes --package @yarnpkg/cli-dist@${exact} yarn install --immutable`,
    bun: `npm install --global bun@${exact} && bun install`,
  };
  return commands[name];
}

/** Gives the new file's path. It never replaces one. */
export async function writeCiFile(service: string, folder: string): Promise<string> {
  const name = Object.hasOwn(FILES, service) ? FILES[service] : undefined;
  if (!name) throw new PkgtestError(`--ci cannot be "${service}".`, "Choose github or gitlab.");
  const template = ownFile(`templates/${service}.yml`);
  const root = (await findWorkspaceRoot(folder)) ?? folder;
  const repository = ancestors(root).find((each) => existing(each, [".git"]).length > 0) ?? root;
  if (repository !== root) {
    throw new PkgtestError(
      `The package is not at the top of its repository, ${repository}, so the job's paths would be wrong.`,
      `Copy ${template} to ${name}, and make its steps run in the package's folder.`,
    );
  }
  const file = path.join(root, name);
  const text = (await fs.readFile(template, "utf8")).replace("npm ci", () => installCommand(detectInstaller([root])));
  try {
    await fs.mkdir(path.dirname(file), { recursive: true });
    await fs.writeFile(file, text, { flag: "wx" });
  } catch (error) {
    throw codeOf(error) === "EEXIST"
      ? new PkgtestError(`${file} exists already, and was left as it is.`, `Add the job in ${template} to it.`)
      : new PkgtestError(`Cannot write ${file}: ${messageOf(error)}`, "Check the folder's permissions.");
  }
  return file;
}
