// What `pkgtest review` tests: other people's packages, each in one project that has nothing of the user's.
import fs from "node:fs";
import path from "node:path";
import PQueue from "p-queue";
import { PkgtestError } from "../../base/errors.js";
import { groupBy } from "../../base/lists.js";
import { DEFAULTS, NO_NETWORK } from "../../config/defaults.js";
import type { Config } from "../../model/config.js";
import { asTask } from "../../model/events.js";
import type { Manifest, Tarball } from "../../model/package.js";
import type { LeftOutVersion } from "../../model/report.js";
import { fetchPublished } from "../../prepare/published.js";
import { inspectTarball } from "../../prepare/stage.js";
import type { RegistryClient } from "../../registry/client.js";
import type { Invocation, Subject } from "../subjects.js";
import { fetchLocked } from "./locked-tarball.js";
import { gainedSince, readLockfiles } from "./lockfile-changes.js";
import type { Reviewed } from "./reviewed.js";

interface Setting {
  config: Config;
  registry: RegistryClient;
}

type Fetched = { tarball: Tarball } & Pick<Reviewed, "lockfile">;

const SUITES = ["behaviour", "exports", "bin", "types", "signatures", "calls"];
const AT_ONCE = 8;

/** `open` is given the folder whose config and `.npmrc` count. */
export async function reviewedSubjects(
  invocation: Invocation,
  open: (folder: string) => Promise<Setting>,
): Promise<{ subjects: Subject[]; leftOut: LeftOutVersion[] }> {
  const { options, environment, emit, signal } = invocation;
  const { targets = [], since } = options.review ?? {};
  const lockfiles = since === undefined ? undefined : await readLockfiles(since, invocation);
  const folder = lockfiles?.folder ?? environment.cwd;
  const { config, registry } = await open(folder);
  const leftOut: LeftOutVersion[] = [];
  const work: (() => Promise<Fetched[]>)[] = targets.map((target) => async () => [
    { tarball: await tarballOf(target, environment.cwd, registry) },
  ]);
  for (const { now, before: replaced } of lockfiles ? gainedSince(lockfiles.before, lockfiles.now) : []) {
    work.push(() =>
      fetchLocked(now, registry).then(
        (tarball) => [{ tarball, lockfile: lockfiles && { ...lockfiles, replaced } }],
        (error: unknown) => {
          signal.throwIfAborted();
          if (!(error instanceof PkgtestError)) throw error;
          leftOut.push({ name: now.name, version: now.version, reason: error.message });
          return [];
        },
      ),
    );
  }
  const fetched = await asTask(emit, "Fetching what is reviewed", (progress) => {
    const queue = new PQueue({ concurrency: AT_ONCE });
    queue.on("next", () => progress(`${work.length - queue.size - queue.pending} of ${work.length}`));
    return queue.addAll(work).finally(() => queue.clear());
  });

  const all = groupBy(fetched.flat(), ({ tarball }) => tarball.integrity).map(([first]) => first);
  const subjects = groupBy(all, ({ tarball }) => tarball.manifest.name).flatMap((same) =>
    same.map(({ tarball, lockfile }, index): Subject => {
      const { manifest, files } = tarball;
      const otherSystem = otherSystemOf(manifest);
      const isTwin = same.slice(0, index).some((each) => each.tarball.manifest.version === manifest.version);
      return {
        source: tarball,
        folder,
        manifest,
        label: same.length > 1 ? `${manifest.name}@${manifest.version}${isTwin ? ` (${index + 1})` : ""}` : undefined,
        hasBindingGyp: files.includes("binding.gyp"),
        config: forReview(config, invocation, otherSystem !== undefined),
        reviewed: { otherSystem, lockfile },
      };
    }),
  );
  return { subjects, leftOut: leftOut.sort((a, b) => (`${a.name} ${a.version}` < `${b.name} ${b.version}` ? -1 : 1)) };
}

async function tarballOf(target: string, cwd: string, registry: RegistryClient): Promise<Tarball> {
  const file = path.resolve(cwd, target);
  try {
    const isFile = fs.statSync(file, { throwIfNoEntry: false })?.isFile();
    return { ...(await (isFile ? inspectTarball(file) : fetchPublished(target, registry))), isPublished: true };
  } catch (error) {
    if (!(error instanceof PkgtestError) || !error.hint.includes("--package")) throw error;
    throw new PkgtestError(
      error.message.replace("no folder or file", "no file"),
      'Give pkgtest review name@version, or a file made by "npm pack".',
    );
  }
}

/** What the user has opened the sandbox to was meant for their own package, so of their config only the image and the limits count. */
function forReview(config: Config, { options }: Invocation, isForOtherSystem: boolean): Config {
  const npm = DEFAULTS.packageManagers.filter(({ name }) => name === "npm");
  const { timeoutMs = DEFAULTS.timeout, installTimeoutMs = DEFAULTS.installTimeout, node } = config.entries[0] ?? {};
  return {
    ...config,
    nodePins: [],
    checksOff: false,
    compare: "auto",
    locksFolder: undefined,
    ignore: config.ignore.filter((line) => line.startsWith("fault-")),
    sandbox: { ...config.sandbox, env: {}, path: [], secrets: [], passFiles: [], ports: [], network: NO_NETWORK },
    entries: [
      {
        node: (options.node || config.sandbox.image ? node?.slice(-1) : undefined) ?? ["lts"],
        packageManagers: npm.map((each) => ({ ...each, installCliArgs: isForOtherSystem ? "--force" : undefined })),
        moduleTypes: DEFAULTS.moduleTypes,
        installScripts: true,
        timeoutMs,
        installTimeoutMs,
        additionalDependencies: {},
        packageJson: {},
        additionalFiles: [],
        checks: isForOtherSystem ? SUITES.slice(0, 1) : SUITES,
        checkSettings: { consumers: [], typescript: [] },
        scriptTests: [],
      },
    ],
  };
}

function otherSystemOf({ os, cpu, libc }: Manifest): string | undefined {
  const admits = (field: unknown, own: string): boolean => {
    const list = [field ?? []].flat().map(String);
    return (
      !list.includes(`!${own}`) &&
      (list.includes(own) || list.includes("any") || list.every((each) => each.startsWith("!")))
    );
  };
  if (admits(os, "linux") && admits(cpu, process.arch) && admits(libc, "glibc")) return undefined;
  return [os, cpu, libc].flat().filter(Boolean).join(" ").slice(0, 100);
}
