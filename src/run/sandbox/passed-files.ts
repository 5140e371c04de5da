import fs from "node:fs/promises";
import path from "node:path";
import { messageOf, PkgtestError } from "../../base/errors.js";
import { forwardSlashes } from "../../base/slashes.js";
import { KB } from "../../base/units.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { Mount } from "../../sandbox/engines/engine.js";
import type { SandboxFile } from "../../sandbox/sandbox.js";

const LONGEST_MASKED_FILE = 64 * KB;
/** A run of characters with no space, as long as a token. */
const TOKEN = /[\w+/.~-]{16,}={0,2}/g;

export interface PassedFiles {
  mounts: Mount[];
  links: SandboxFile[];
  secrets: string[];
}

/** `passFiles` are mounted from copies, since the sandbox's user could not read a private file of the host's user. */
export async function stagePassedFiles(files: string[], home: string, scratch: string): Promise<PassedFiles> {
  const passed: PassedFiles = { mounts: [], links: [], secrets: [] };
  for (const [index, file] of files.entries()) {
    const source = path.join(await fs.mkdtemp(path.join(scratch, "passed-")), path.basename(file));
    try {
      await fs.cp(await fs.realpath(file), source, { recursive: true, verbatimSymlinks: true });
      await openUp(source, passed.secrets);
    } catch (error) {
      throw new PkgtestError(`Cannot pass ${file} to the sandbox: ${messageOf(error)}`, 'Correct it in "passFiles".');
    }
    const inHome = path.relative(home, file);
    if (inHome.startsWith("..") || path.isAbsolute(inHome)) {
      passed.mounts.push({ source, target: forwardSlashes(file.slice(path.parse(file).root.length - 1)) });
    } else {
      const target = `${SANDBOX_PATHS.mounts}/files/${index}`;
      passed.mounts.push({ source, target });
      passed.links.push({ path: `${SANDBOX_PATHS.home}/${forwardSlashes(inHome)}`, linkTo: target });
    }
  }
  return passed;
}

/** Makes a copy readable by all, and notes what in it must be masked. */
async function openUp(file: string, secrets: string[]): Promise<void> {
  const stat = await fs.lstat(file);
  if (stat.isSymbolicLink()) return;
  await fs.chmod(file, stat.isDirectory() || stat.mode & 0o100 ? 0o755 : 0o644);
  if (stat.isDirectory()) {
    for (const name of await fs.readdir(file)) await openUp(path.join(file, name), secrets);
  } else if (stat.size <= LONGEST_MASKED_FILE) {
    const text = (await fs.readFile(file, "utf8")).trim();
    secrets.push(...(text.match(TOKEN) ?? []), ...(text.includes("\n") ? [] : [text]));
  }
}
