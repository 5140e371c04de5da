import fs from "node:fs/promises";
import path from "node:path";
import { messageOf, PkgtestError } from "../../base/errors.js";
import { helperFile } from "../../base/host-files.js";
import type { AdditionalFile } from "../../model/config.js";
import type { Project } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { SandboxFile } from "../../sandbox/sandbox.js";

/** A folder's contents go into `toDir`, and so does a file, unless `toDir` has the file's extension: then it is its name. */
export async function additionalFilesOf(project: Project, packageFolder: string): Promise<SandboxFile[]> {
  const files: SandboxFile[] = [];
  for (const file of project.entry.additionalFiles) {
    try {
      files.push(...(await filesOf(file, project, packageFolder)));
    } catch (error) {
      if (error instanceof PkgtestError) throw error;
      const what = file.kind === "copy" ? `copy ${file.source}` : "generate a file";
      throw new PkgtestError(`Cannot ${what} for ${project.id}: ${messageOf(error)}`, 'Fix it in "additionalFiles".');
    }
  }
  return files;
}

async function filesOf(
  file: AdditionalFile,
  { manager, moduleType, entry }: Project,
  projectDir: string,
): Promise<SandboxFile[]> {
  if (file.kind === "copy") {
    const { source, toDir } = file;
    const namesFile = path.extname(toDir) !== "" && path.extname(toDir) === path.extname(source);
    const isTarget = namesFile || (await fs.stat(source)).isDirectory();
    return copies(source, isTarget ? toDir : path.posix.join(toDir, path.basename(source)));
  }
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

async function copies(source: string, target: string): Promise<SandboxFile[]> {
  const stat = await fs.stat(source);
  if (stat.isFile()) return [{ path: inProject(target), ...helperFile(source, await fs.readFile(source), stat.mode) }];
  const files: SandboxFile[] = [];
  for (const name of stat.isDirectory() ? await fs.readdir(source) : []) {
    files.push(...(await copies(path.join(source, name), path.posix.join(target, name))));
  }
  return files;
}

function inProject(relativePath: string): string {
  const file = path.posix.join(SANDBOX_PATHS.project, relativePath.replaceAll("\\", "/"));
  if (file.startsWith(`${SANDBOX_PATHS.project}/`)) return file;
  throw new Error(`"${relativePath}" is outside the project`);
}
