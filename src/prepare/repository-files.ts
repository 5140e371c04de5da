// The files of a folder that belong to its repository: what git tracks or would track, and nothing that it ignores.
import fs from "node:fs/promises";
import path from "node:path";
import { Readable } from "node:stream";
import ignore from "ignore";
import { type GitHost, git } from "./git.js";

export interface RepositoryFile {
  /** With forward slashes. */
  path: string;
  /** git's mode, where git tracks it: the disk may know neither links nor the executable bit. */
  mode?: string;
}

const NEVER = /(^|\/)(node_modules|\.git|\.pkgtest)(\/|$)/;
const LINK = "120000";

export async function repositoryFiles(folder: string, host: GitHost): Promise<RepositoryFile[]> {
  const listed = await git(["ls-files", "-z", "--stage", "--others", "--cached", "--exclude-standard"], folder, host);
  const rows = listed && !listed.failed ? listed.output.split("\0").filter(Boolean) : [];
  // Outside a repository, or in a folder that its repository ignores.
  if (rows.length === 0) return walk(folder, "", []);
  const files = new Map<string, RepositoryFile>();
  for (const row of rows) {
    const [, mode, name = row] = /^(\d{6}) \w+ \d\t(.*)$/s.exec(row) ?? [];
    const stat = await fs.lstat(path.join(folder, name)).catch(() => undefined);
    // A submodule, or another repository inside this one.
    const found = stat?.isDirectory()
      ? await walk(folder, name.replace(/\/?$/, "/"), [])
      : stat
        ? [{ path: name, mode }]
        : [];
    for (const file of found) if (!NEVER.test(file.path)) files.set(file.path, file);
  }
  return [...files.values()];
}

async function walk(root: string, prefix: string, outer: [string, ignore.Ignore][]): Promise<RepositoryFile[]> {
  const text = await fs.readFile(path.join(root, prefix, ".gitignore"), "utf8").catch(() => undefined);
  const rules: typeof outer = text === undefined ? outer : [[prefix, ignore().add(text)], ...outer];
  const files: RepositoryFile[] = [];
  for (const entry of await fs.readdir(path.join(root, prefix), { withFileTypes: true })) {
    const name = `${prefix}${entry.name}${entry.isDirectory() ? "/" : ""}`;
    // The nearest file with a rule for it decides.
    const verdict = rules
      .map(([base, rule]) => rule.test(name.slice(base.length)))
      .find((each) => each.ignored || each.unignored);
    if (NEVER.test(name) || verdict?.ignored) continue;
    if (entry.isDirectory()) files.push(...(await walk(root, name, rules)));
    else if (entry.isFile() || entry.isSymbolicLink()) files.push({ path: name });
  }
  return files;
}

/** A tar of them for a sandbox. Links stay links, and are never followed. `edit` may replace a file's contents. */
export async function repositoryTar(
  folder: string,
  files: RepositoryFile[],
  edit: (file: string, contents: Buffer) => string | Buffer,
): Promise<Readable> {
  const tar = (await import("tar-stream")).pack();
  const add = (header: Parameters<typeof tar.entry>[0], contents: string | Uint8Array = ""): Promise<void> =>
    new Promise((resolve, reject) =>
      tar.entry(header, Buffer.from(contents), (error) => (error ? reject(error) : resolve())),
    );
  const fill = async (): Promise<void> => {
    for (const { path: name, mode } of files) {
      const file = path.join(folder, name);
      const stat = await fs.lstat(file);
      if (stat.isSymbolicLink() || mode === LINK) {
        const linkname = stat.isSymbolicLink() ? await fs.readlink(file) : await fs.readFile(file, "utf8");
        await add({ name, type: "symlink", linkname });
      } else if (stat.isFile()) {
        const isProgram = mode ? mode.endsWith("755") : process.platform !== "win32" && (stat.mode & 0o100) !== 0;
        await add({ name, mode: isProgram ? 0o755 : 0o644, mtime: stat.mtime }, edit(name, await fs.readFile(file)));
      }
    }
    tar.finalize();
  };
  fill().catch((error: Error) => tar.destroy(error));
  return Readable.from(tar, { objectMode: false });
}
