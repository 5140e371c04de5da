// Finds and packs the release that a package is compared with.
import { messageOf } from "../../base/errors.js";
import type { PackedPackage } from "../../model/package.js";
import type { Bump, Comparison } from "../../model/report.js";
import { bumpOf } from "../../prepare/release/bump.js";
import { lastVersionOf } from "../../prepare/release/last-release.js";
import type { PlannedRelease } from "../../prepare/release/planned.js";
import { isFolder } from "../../prepare/sources.js";
import type { Subject } from "../subjects.js";
import { fetchLast, findNamed, lastVersionFor, ownVersionsOf, releasePlanOf, wantedFor } from "./named-release.js";
import { releaseLoads } from "./release-loads.js";
import type { Run } from "./run.js";

export type Found =
  ({ packed: PackedPackage } & Pick<Comparison, "bump" | "planned">) | { problem: string } | undefined;

/** Where more than these in a row are deprecated and do not load, loading is not what the package is for. */
const MOST_PASSED_OVER = 5;

/** It rejects only for a release that the user named, or a changeset that cannot be read. */
export async function findLastRelease(subject: Subject, isOneOfMany: boolean, run: Run): Promise<Found> {
  const { plan, options, environment, services } = run;
  const { manifest, source } = subject;
  const wanted = wantedFor(subject, options.compare ?? plan.compare.flag, environment.cwd);
  if (wanted === "none") return undefined;
  const found = (packed: PackedPackage, { current, next }: PlannedRelease): Found => {
    const bump: Bump = bumpOf(packed.manifest.version, next?.version ?? current, options.release);
    return { packed, bump, planned: next };
  };

  const { lockfile } = subject.reviewed ?? {};
  if (lockfile) {
    const { replaced, before } = lockfile;
    if (!replaced) return undefined;
    const { fetchLocked, pinsFor } = await import("../review/locked-tarball.js");
    try {
      const packed = await run.packLast(await fetchLocked(replaced, services.registry));
      const pins = await pinsFor(packed.manifest, before, services.registry);
      return found({ ...packed, pins }, { current: manifest.version, isPending: false });
    } catch (error) {
      return { problem: `${replaced.name}@${replaced.version} could not be had. ${messageOf(error)}` };
    }
  }
  if (wanted !== "auto") {
    const named = await findNamed(wanted, manifest, isOneOfMany, services.registry);
    if (!named) return subject.reviewed && { problem: `--compare names another package.` };
    const latest = named.manifest.version;
    const isRaised = bumpOf(latest, manifest.version, undefined) !== "unknown";
    const versions = isRaised ? [latest] : [latest, manifest.version];
    return found(await run.packLast(named), await releasePlanOf(subject, { versions, latest }, run));
  }
  const published = await ownVersionsOf(subject, services.registry).catch(asProblem);
  if (!published || "problem" in published) return published;
  const planned = await releasePlanOf(subject, published, run);
  const fixed = plan.compare.versions ?? {};
  const version = Object.hasOwn(fixed, manifest.name)
    ? fixed[manifest.name]
    : lastVersionFor(source, planned, published);
  return lastThatWorks(subject, version ?? undefined, run).then(
    (packed) => (packed ? found(packed, planned) : elsewhere(subject, run)),
    asProblem,
  );
}

function asProblem(error: unknown): { problem: string } {
  return { problem: messageOf(error) };
}

/** Only the user's own folder may say which registry is asked, so a tarball's last release may be out of sight. */
function elsewhere({ manifest, source }: Subject, { services }: Run): Found {
  const { registry } = Object(manifest.publishConfig);
  const isAsked = (isFolder(source) ? !source.isFetched : source.isPublished) || !URL.canParse(registry);
  if (isAsked || services.registry.urls.some(({ host }) => host === new URL(registry).host)) return undefined;
  return { problem: `It is published to ${new URL(registry).host}, which your npm config does not name for it.` };
}

/** A publish that went wrong is usually deprecated, and consumers are still on the release before it. */
async function lastThatWorks(
  subject: Subject,
  first: string | undefined,
  run: Run,
): Promise<PackedPackage | undefined> {
  const { name } = subject.manifest;
  const { registry } = run.services;
  const passedOver: PackedPackage[] = [];
  for (let version = first; version && passedOver.length < MOST_PASSED_OVER; ) {
    const source = await fetchLast(subject, version, registry);
    if (!source) break;
    const packed = await run.packLast(source);
    const { versions = {} } = (await registry.versions(name)) ?? {};
    if (!versions[version]?.deprecated || (await releaseLoads(packed, `deprecated-${version}`, run))) {
      for (const { manifest } of passedOver) {
        const message = `${name}@${manifest.version} is deprecated and does not load, so the last release is ${version}.`;
        run.emit({ type: "notice", message });
      }
      return packed;
    }
    passedOver.push(packed);
    version = lastVersionOf(version, Object.keys(versions), true);
  }
  return passedOver[0];
}
