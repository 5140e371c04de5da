// A dependent is blamed on the release only if it passes with the last one, and fails with this one twice.
import fs from "node:fs/promises";
import path from "node:path";
import { identityOf } from "../../causes/cause.js";
import { isGitUrl } from "../../model/git-url.js";
import type { PackedPackage } from "../../model/package.js";
import type { Project } from "../../model/project.js";
import type { ProjectResult, Retry } from "../../model/report.js";
import type { Packing } from "../../prepare/packages.js";
import { fetchPublished } from "../../prepare/published.js";
import { inspectTarball, stageTarball } from "../../prepare/stage.js";
import type { Run } from "../open-run.js";
import type { Subject } from "../subjects.js";

/** What every project runs. The rest are about how the dependent itself is packaged. */
const CHECKS = ["exports", "bin", "types"];

/**
 * A dependent from the registry is tested as a package is, and ours takes the place of a package of its workspace, which
 * is overridden at every depth. Undefined for any other project.
 */
export async function asPackageUnderTest(
  project: Project,
  run: Run,
): Promise<{ project: Project; run: Run } | undefined> {
  const { downstream } = project.entry;
  if (downstream?.kind !== "dependent" || isGitUrl(downstream.name)) return undefined;
  const ours = run.plan.subjectOf(project);
  const [tarball, packed] = await Promise.all([
    fetchPublished(downstream.name, run.services.registry).then(inspectTarball),
    run.packingOf(ours).then((packing) => packing.packed),
  ]);
  const folder = await fs.mkdtemp(path.join(run.scratchFolder, "tarballs-"));
  await fs.chmod(folder, 0o755);
  const others = [packed, ...packed.siblings].filter(({ manifest }) => manifest.name !== tarball.manifest.name);
  const staged: PackedPackage = {
    ...(await stageTarball(tarball, folder)),
    siblings: await Promise.all(others.map((each) => stageTarball(each, folder))),
  };
  const subject: Subject = {
    ...ours,
    manifest: tarball.manifest,
    hasBindingGyp: tarball.files.includes("binding.gyp"),
    config: { ...ours.config, ignore: [], locksFolder: undefined },
  };
  return {
    project: { ...project, entry: { ...project.entry, checks: CHECKS } },
    run: {
      ...run,
      plan: { ...run.plan, subjectOf: () => subject },
      packingOf: async () => ({ folder, packed: Promise.resolve(staged) }),
    },
  };
}

/** Adds to each failed test what two more tries have shown. `runAs` runs a copy of the project in a run. */
export async function withControl(
  result: ProjectResult,
  project: Project,
  { run, last }: { run: Run; last: Packing | undefined },
  runAs: (copy: Project, run: Run) => Promise<ProjectResult>,
): Promise<ProjectResult> {
  const failed = result.tests.filter(
    ({ status, retries }) => status === "failed" && !retries?.some((each) => each.with === "override"),
  );
  if (failed.length === 0 || result.error || result.stopped || !last) return result;
  const quiet: Run = {
    ...run,
    emit: (event) => (event.type === "debug" || event.type === "task") && run.emit(event),
    options: { ...run.options, preserveResources: false, iPreserveResources: undefined },
  };
  const statusIn = ({ tests }: ProjectResult, identity: string): string | undefined =>
    tests.find((test) => identityOf(test) === identity)?.status;

  const control = await runAs(
    { ...project, id: `last-release-${project.id}` },
    { ...quiet, packingOf: async () => last },
  );
  const worked = failed.map(identityOf).filter((identity) => statusIn(control, identity) === "passed");
  const again = worked.length > 0 ? await runAs({ ...project, id: `again-${project.id}` }, quiet) : undefined;
  const tests = result.tests.map((test) => {
    if (!failed.includes(test)) return test;
    const identity = identityOf(test);
    const retries: Retry[] = [{ with: "last-release", confirmed: worked.includes(identity) }];
    if (again && worked.includes(identity))
      retries.push({ with: "second-try", confirmed: statusIn(again, identity) !== "failed" });
    return { ...test, retries: [...(test.retries ?? []), ...retries] };
  });
  // A try that pkgtest could not finish must not pass for one that clears the release.
  const error = control.error ?? again?.error;
  return { ...result, tests, ...(error && { status: "error", error }), durationMs: run.now() - result.startMs };
}
