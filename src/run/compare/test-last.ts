// Runs the last release in copies of the package's own projects, or takes what an earlier run saw there.
import { asTask } from "../../model/events.js";
import type { PackedPackage } from "../../model/package.js";
import type { Project } from "../../model/project.js";
import type { ProjectResult } from "../../model/report.js";
import type { Packing } from "../../prepare/packages.js";
import { keptValue } from "../kept-values.js";
import type { Run } from "../open-run.js";
import { runSuites } from "../project/run-suites.js";
import { schedule } from "../schedule.js";
import type { Subject } from "../subjects.js";

export interface LastRelease {
  packing: Packing;
  packed: PackedPackage;
}

/** `isEnough` says whether a cached result will do. The results have the ids of the projects that were copied. */
export async function testLast(
  projects: Project[],
  { packing, packed }: LastRelease,
  subject: Subject,
  run: Run,
  isEnough: (cached: ProjectResult) => boolean,
): Promise<ProjectResult[]> {
  const { sandbox, ignore } = subject.config;
  const { engine, registry } = run.services;
  const entries = await Promise.all(
    projects.map(
      async ({ id, node, manager, managerVersion, moduleType, checkedAs, installScripts, variant, isMain, entry }) => {
        // A user's own tests and files can change, and a passed secret must reach no cache.
        const isCacheable =
          entry.checks.length > 0 &&
          entry.additionalFiles.length + sandbox.secrets.length + sandbox.passFiles.length === 0;
        const { checks, checkSettings, additionalDependencies, packageJson, timeoutMs } = entry;
        const inputs = [
          packed.integrity,
          node,
          manager,
          managerVersion,
          moduleType,
          checkedAs,
          installScripts,
          variant,
          isMain,
          checks,
          checkSettings,
        ];
        const setting = [
          additionalDependencies,
          packageJson,
          timeoutMs,
          sandbox,
          ignore.filter((line) => !line.startsWith("fault-")),
          engine.architecture,
          registry.urls,
        ];
        const cache = isCacheable
          ? await keptValue<ProjectResult>(run.environment, "last-releases", [...inputs, ...setting])
          : undefined;
        const found = run.options.isSync ? undefined : await cache?.read();
        const cached = found && { ...found, id };
        return { cache, result: cached && isEnough(cached) ? cached : undefined };
      },
    ),
  );

  const wanted = projects.filter((_, index) => !entries[index]?.result);
  const copyId = ({ id }: Project): string => `last-release-${id}`;
  const lastSubject: Subject = {
    ...subject,
    manifest: packed.manifest,
    hasBindingGyp: packed.files.includes("binding.gyp"),
    config: { ...subject.config, locksFolder: undefined },
  };
  const quietRun: Run = {
    ...run,
    emit: (event) => (event.type === "debug" || event.type === "task") && run.emit(event),
    options: { ...run.options, preserveResources: false, iPreserveResources: undefined },
    plan: { ...run.plan, subjectOf: () => lastSubject },
    packingOf: async () => packing,
  };
  const copies = wanted.map((project) => ({ ...project, id: copyId(project) }));
  const label = `Testing the last release, ${packed.manifest.name}@${packed.manifest.version}`;
  const fresh =
    copies.length === 0
      ? []
      : await asTask(run.emit, label, () =>
          schedule(copies, quietRun, { usesNeedless: true, use: (...given) => runSuites(...given, run.options) }),
        );

  const results: ProjectResult[] = [];
  for (const [index, project] of projects.entries()) {
    const { cache, result: cached } = entries[index] ?? {};
    const ran = fresh.find(({ id }) => id === copyId(project));
    const result = cached ?? (ran && { ...ran, id: project.id });
    if (result) results.push(result);
    const isSettled =
      ran &&
      !ran.error &&
      !ran.stopped &&
      ran.tests[0]?.status === "passed" &&
      !ran.tests.some((test) => test.timedOut || test.limit);
    if (isSettled && !run.options.installOnly)
      await cache?.write({ ...ran, tests: ran.tests.map((test) => ({ ...test, output: "" })) });
  }
  return results;
}
