import type { Image } from "../../images/image.js";
import type { Architecture } from "../../model/names.js";
import type { PlannedSuite, SuiteContext } from "../../model/suite.js";
import { readable } from "../../prepare/readable.js";
import { suitesFor } from "../../suites/index.js";
import type { Choices } from "../trial/choices.js";
import type { RepositorySource, Trial } from "../trial/trial.js";
import type { Chooser } from "./dependencies.js";

export type NamedSuite = PlannedSuite & { name: string; check?: string };

/** The suites that a trial has in this image. `chooser` gives the versions of what is installed in its project. */
export async function planSuites(
  { release, environment, source, suites: { ignore, binTestNames, testFiles, lastRelease, repeat } }: Trial,
  { image, architecture }: { image: Image; architecture: Architecture },
  choices: Choices,
  chooser: Chooser,
): Promise<NamedSuite[]> {
  const project = { ...environment.project, node: image.node };
  if (source.kind === "repository") return [repositorySuite(source, project.entry.installTimeoutMs)];
  if (source.kind === "own-tests") {
    const { ownTestsSuite } = await import("../../suites/own-tests/index.js");
    const siblings = release.siblings.map((each) => readable({ ...each, siblings: [] }));
    return [{ name: source.kind, ...ownTestsSuite(source, readable(release), siblings) }];
  }
  const context: SuiteContext = {
    project,
    packed: readable(release),
    last: lastRelease && readable(lastRelease),
    repeat,
    ignore,
    binTestNames,
    testFiles,
    resolveVersion: chooser.require,
    findVersion: choices.find,
    versionsIn: choices.allIn,
    platform: { architecture, libc: image.libc },
  };
  const planned = await Promise.all(
    suitesFor(project).map(async ({ name, check, plan }) => ({ name, check, suite: await plan(context) })),
  );
  return planned.flatMap(({ suite, ...names }) => (suite ? [{ ...suite, ...names }] : []));
}

function repositorySuite({ suite, commands }: RepositorySource, timeoutMs: number): NamedSuite {
  return {
    name: suite,
    async *run(sandbox) {
      for (const { id, name, argv, cwd } of commands) {
        const result = await sandbox.run({ label: id, argv, cwd, timeoutMs });
        yield { name, part: sandbox.clean(id), ...result };
        if (result.status !== "passed") return;
      }
    },
  };
}
