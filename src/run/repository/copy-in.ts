import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { forTheMirror } from "../../prepare/for-the-mirror.js";
import type { GitHost } from "../../prepare/git.js";
import { repositoryFiles, repositoryTar } from "../../prepare/repository-files.js";
import type { Sandbox } from "../../sandbox/sandbox.js";

/** Makes a folder's repository files the sandbox's project, and gives their paths. */
export async function copyIn(
  folder: string,
  sandbox: Sandbox,
  host: GitHost,
  edit: (file: string, contents: Buffer) => string | Buffer | undefined = () => undefined,
): Promise<string[]> {
  const files = await repositoryFiles(folder, host);
  const tar = await repositoryTar(
    folder,
    files,
    (file, contents) => edit(file, contents) ?? forTheMirror(file, contents),
  );
  await sandbox.unpack(SANDBOX_PATHS.project, tar);
  return files.map(({ path }) => path);
}
