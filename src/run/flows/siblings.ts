// A package that is about to be released gets from its workspace only what is released with it.

import { messageOf } from "../../base/errors.js";
import { FRESH_SIBLINGS, identityOf } from "../../causes/cause.js";
import { diagnose, sightingsOf } from "../../diagnose/findings.js";
import { asTask } from "../../model/events.js";
import type { PackedPackage, Tarball } from "../../model/package.js";
import type { PackageFacts } from "../../model/report.js";
import { fetchPublished } from "../../prepare/published.js";
import { hasSameOwner } from "../../prepare/release/last-release.js";
import { siblingsOf } from "../../prepare/siblings.js";
import { isFolder } from "../../prepare/sources.js";
import { stageTarballs } from "../../prepare/stage.js";
import type { Registry } from "../../registry/registry.js";
import type { Invocation, Subject } from "../subjects.js";
import { withRelease } from "./last-release.js";
import { publishedVersionsOf, releasePlanOf } from "./named-release.js";
import { type Run, runQuietly, type Tested, withRetry } from "./run.js";

/** Where nothing is planned for the package, or its sibling is released too, the fresh tarball stays. */
export async function withPublishedSiblings(
  fresh: PackedPackage,
  { source }: Subject,
  host: Invocation & { registry: Registry; scratchFolder: string },
): Promise<PackedPackage> {
  if (!isFolder(source) || fresh.siblings.length === 0 || source.manifest.private) return fresh;
  const { registry } = host;
  const planOf = async (member: typeof source) => {
    const published = await publishedVersionsOf(member.manifest.name, registry);
    return { published, ...(await releasePlanOf({ manifest: member.manifest, source: member }, published, host)) };
  };
  const asConsumersGet = async (sibling: Tarball): Promise<Tarball> => {
    const { name, version } = sibling.manifest;
    const member = source.siblings.find(({ manifest }) => manifest.name === name);
    const plan = member && (await planOf({ ...member, siblings: [] }));
    if (!plan || plan.isPending || plan.current !== version || !plan.published.versions.includes(version))
      return sibling;
    const tarball = await fetchPublished(`${name}@${version}`, registry);
    return hasSameOwner(sibling.manifest, tarball.manifest) ? { ...tarball, isPublished: true } : sibling;
  };
  try {
    if (!(await planOf(source)).isPending) return fresh;
    const all = await Promise.all(fresh.siblings.map(asConsumersGet));
    if (!all.some(({ isPublished }) => isPublished)) return fresh;
    // A published sibling may need other packages, or other versions, than its folder does by now.
    const needed = siblingsOf(fresh.manifest, all);
    return await stageTarballs(
      fresh,
      all.filter((each) => needed.includes(each)),
      host.scratchFolder,
    );
  } catch (error) {
    host.signal.throwIfAborted();
    const message = `${fresh.manifest.name} is tested with fresh tarballs of its workspace, since it is not known which will be released. ${messageOf(error)}`;
    host.emit({ type: "notice", message });
    return fresh;
  }
}

/** `isChanged` goes by the names and sizes of the files. */
export function publishedSiblingsOf(packed: PackedPackage, fresh: PackedPackage): PackageFacts["publishedSiblings"] {
  const listOf = (tarball: Tarball | undefined): string =>
    String([...(tarball?.sizes ?? [])].filter(([file]) => file !== "package.json").sort());
  const published = packed.siblings
    .filter(({ isPublished }) => isPublished)
    .map((sibling) => {
      const { name, version } = sibling.manifest;
      const own = fresh.siblings.find(({ manifest }) => manifest.name === name);
      return { name, version, isChanged: listOf(own) !== listOf(sibling) };
    });
  return published.length > 0 ? published : undefined;
}

/** Marks the failed tests that pass once the workspace's own copies take the place of the published siblings. */
export async function tryWithFreshSiblings(
  tested: Tested[],
  fresh: PackedPackage,
  facts: PackageFacts,
  run: Run,
): Promise<void> {
  const results = tested.map(({ result }) => result);
  const grave = sightingsOf(facts, results).filter(({ failure, severity }) => failure && severity !== "note");
  const again = async ({ trial, attempt, lockfile, result }: Tested): Promise<void> => {
    if (!trial || result.downstream?.kind === "dependent") return;
    const other = withRelease(trial, fresh, { attempt, lockfile });
    const observed = await run.services.slots.run(() => runQuietly(other, "fresh-siblings", run));
    const passed = new Set(observed.result.tests.filter(({ status }) => status === "passed").map(identityOf));
    result.tests = result.tests.map((test) => withRetry(test, FRESH_SIBLINGS, passed.has(identityOf(test))));
    await run.services.cache?.keep([observed], diagnose(facts, [observed.result]).findings);
  };
  const failing = tested.filter(({ result }) => grave.some(({ projects }) => projects.includes(result)));
  if (failing.length > 0)
    await asTask(run.emit, `Testing ${facts.name} with the workspace's own packages`, () =>
      Promise.all(failing.map(again)),
    );
}
