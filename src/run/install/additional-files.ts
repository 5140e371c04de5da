import fs from "node:fs/promises";
import path from "node:path";
import { messageOf, PkgtestError } from "../../base/errors.js";
import { helperFile } from "../../base/host-files.js";
import { memoize } from "../../base/memoize.js";
import { isInside } from "../../config/paths.js";
import type { AdditionalFile } from "../../model/config.js";
import type { Project } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { SandboxFile } from "../../sandbox/sandbox.js";

type Copy = (source: string, toDir: string) => Promise<SandboxFile[]>;

/** Gives each project's files. What is copied is read once in a run. */
export function createAdditionalFiles(): (project: Project, packageFolder: string) => Promise<SandboxFile[]> {
  const copyOnce: Copy = memoize((...both) => JSON.stringify(both), copy);
  return async (project, packageFolder) => {
    let files: SandboxFile[] = [];
    for (const file of project.entry.additionalFiles) {
      try {
        files = files.concat(
          await (file.kind === "copy" ? copyOnce(file.source, file.toDir) : generated(file, project, packageFolder)),
        );
      } catch (error) {
        if (error instanceof PkgtestError) throw error;
        const what = file.kind === "copy" ? `copy ${file.source}` : "generate a file";
        throw new PkgtestError(`Cannot ${what} for ${project.id}: ${messageOf(error)}`, 'Fix it in "additionalFiles".');
      }
    }
    return files;
  };
}

/** A folder's contents go into `toDir`, and so does a file, unless `toDir` has the file's extension: then it is its name. */
async function copy(source: string, toDir: string): Promise<SandboxFile[]> {
  const namesFile = path.extname(toDir) !== "" && path.extname(toDir) === path.extname(source);
  const isTarget = namesFile || (await fs.stat(source)).isDirectory();
  return copies(source, isTarget ? toDir : path.posix.join(toDir, path.basename(source)), []);
}

async function generated(
  file: AdditionalFile & { kind: "generate" },
  { manager, moduleType, entry }: Project,
  projectDir: string,
): Promise<SandboxFile[]> {
  const [contents, relativePath] = await file.generate({
    testProjectDir: SANDBOX_PATHS.project,
    projectDir,
    moduleType,
    packageManager: manager.name,
    packageManagerAlias: manager.alias,
    fileTests: entry.fileTests,
    binTests: entry.binTests,
  });
  return [{ path: inProject(relativePath), contents }];
}

/** `above` are the real paths of the folders that led here. */
async function copies(source: string, target: string, above: string[]): Promise<SandboxFile[]> {
  const stat = await fs.stat(source);
  if (stat.isFile()) return [{ path: inProject(target), ...helperFile(source, await fs.readFile(source), stat.mode) }];
  if (!stat.isDirectory()) return [];
  const real = await fs.realpath(source);
  if (above.some((folder) => isInside(folder, real)))
    throw new Error(`${source} is a link to a folder that holds it, so the copy would never end`);
  const names = (await fs.readdir(source)).sort();
  if (names.length === 0)
    return path.posix.join(target, ".") === "." ? [] : [{ path: inProject(target), isFolder: true }];
  let files: SandboxFile[] = [];
  for (const name of names)
    files = files.concat(await copies(path.join(source, name), path.posix.join(target, name), [...above, real]));
  return files;
}

function inProject(relativePath: string): string {
  const file = path.posix.join(SANDBOX_PATHS.project, relativePath.replaceAll("\\", "/"));
  if (file.startsWith(`${SANDBOX_PATHS.project}/`)) return file;
  throw new Error(`"${relativePath}" is outside the project`);
}
