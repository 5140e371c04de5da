// Keeps the tarball that a build gave, for as long as nothing that the build can read in its repository has changed.

import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { writeFileAtomic } from "../base/atomic.js";
import { glob } from "../base/glob.js";
import { ownVersion } from "../base/own-files.js";
import { recordIn } from "../base/records.js";
import { sha256 } from "../base/sha256.js";
import { touch } from "../base/touch.js";
import { MB } from "../base/units.js";
import { ancestors, existing } from "../config/paths.js";
import type { PackCaveats, Tarball } from "../model/package.js";
import { type GitHost, git } from "./git.js";
import type { PackSource } from "./pack.js";
import { rootOf, withWhatTheyNeed } from "./pack-place.js";
import { repositoryFiles } from "./repository-files.js";
import { inspectTarball } from "./stage.js";

const FORMAT = 1;
const LARGEST_READ = 16 * MB;
/** Each manager rewrites one of these whenever it installs. */
const INSTALL_MARKS = [".package-lock.json", ".modules.yaml", ".yarn-integrity", ".yarn-state.yml", ".bin"];
/** A shell or a terminal changes these from one command to the next. */
const OF_THE_SHELL = /^(_|OLDPWD|SHLVL|COLUMNS|LINES|SSH_\w+|TERM_SESSION_ID|TMUX\w*|WINDOWID)$/;

/** `settings` is all else that decides how it is built. A cache that cannot be read or written costs only time. */
export async function builtOrKept(
  source: PackSource,
  settings: unknown,
  host: GitHost & { scratch: string; onReuse(): void },
  build: () => Promise<Tarball>,
): Promise<Tarball> {
  const folder = path.join(host.environment.cacheFolder, "builds", sha256(source.folder, 32));
  const [recordFile, tarballFile] = [path.join(folder, "build.json"), path.join(folder, "package.tgz")];
  const variables = Object.entries(host.environment.variables).filter(([name]) => !OF_THE_SHELL.test(name));
  const keyOf = async (sources: string): Promise<string> =>
    sha256(
      JSON.stringify([
        ownVersion(),
        process.version,
        variables.sort(),
        settings,
        sources,
        await ignoredFilesOf(source),
      ]),
    );
  const before = await sourcesOf(source, host).catch(() => undefined);
  if (!before) return build();

  const reuse = async (): Promise<Tarball | undefined> => {
    const { version, key, integrity, caveats } = recordIn(await fs.promises.readFile(recordFile, "utf8")) ?? {};
    if (version !== FORMAT || key !== (await keyOf(before))) return undefined;
    const copy = path.join(await fs.promises.mkdtemp(path.join(host.scratch, "kept-")), "package.tgz");
    await fs.promises.copyFile(tarballFile, copy);
    const tarball = await inspectTarball(copy);
    await touch(folder);
    return tarball.integrity === integrity ? { ...tarball, caveats: caveats as PackCaveats | undefined } : undefined;
  };
  const kept = await reuse().catch(() => undefined);
  if (kept) host.onReuse();
  if (kept) return kept;

  const built = await build();
  const keep = async (): Promise<void> => {
    // A file that was saved during the build may not be in the tarball.
    if ((await sourcesOf(source, host)) !== before) return;
    const { integrity, caveats } = built;
    await writeFileAtomic(tarballFile, await fs.promises.readFile(built.path), 0o600);
    await writeFileAtomic(
      recordFile,
      JSON.stringify({ version: FORMAT, key: await keyOf(before), integrity, caveats }),
    );
  };
  await keep().catch(() => {});
  return built;
}

/** A hash of the commit, the tags, and all files that git would track. Outside a repository, inputs and outputs look alike. */
async function sourcesOf({ folder }: PackSource, host: GitHost): Promise<string | undefined> {
  const top = ancestors(folder).find((each) => existing(each, [".git"]).length > 0);
  const refs = top && (await git(["show-ref", "--head", "--tags"], top, host));
  if (!top || !refs) return undefined;
  const hash = createHash("sha256").update(refs.output);
  for (const { path: name } of await repositoryFiles(top, host))
    hash.update(`${name} ${contentsOf(path.join(top, name))}\n`);
  return hash.digest("hex");
}

const hashes = new Map<string, { stamp: string; hash: string }>();

/** A build may write a file anew with the same bytes. Each package of a workspace asks, so a file is read only once. */
function contentsOf(file: string): string {
  const stamp = stampOf(file);
  if (hashes.get(file)?.stamp !== stamp) {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    const bytes = stats?.isFile() && stats.size <= LARGEST_READ ? fs.readFileSync(file) : stamp;
    hashes.set(file, { stamp, hash: `${stats?.mode} ${createHash("sha1").update(bytes).digest("hex")}` });
  }
  return hashes.get(file)?.hash ?? "";
}

/** What git ignores may be packed or read too: `dist`, a `.env`, what the packages that it needs have built, and the install. */
async function ignoredFilesOf(source: PackSource): Promise<string[]> {
  const folders = withWhatTheyNeed([source]).map(({ folder }) => folder);
  const ignore = ["**/node_modules/**", "**/.git/**", "**/.pkgtest/**"];
  const options = { dot: true, absolute: true, followSymbolicLinks: false, ignore };
  const lists = await Promise.all([
    ...folders.map((cwd) => glob("**", { ...options, cwd })),
    glob("*", { ...options, cwd: rootOf(source) }),
  ]);
  const marks = ancestors(source.folder).flatMap((each) => existing(path.join(each, "node_modules"), INSTALL_MARKS));
  return [...lists.flat().map((file) => `${file} ${contentsOf(file)}`), ...marks.map(stampOf)].sort();
}

function stampOf(file: string): string {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  return `${stats?.size} ${stats?.mtimeMs} ${stats?.ctimeMs} ${stats?.mode}`;
}
