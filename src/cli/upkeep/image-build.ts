import { holdCache } from "../../cache/hold.js";
import type { ImageRequest } from "../../images/image.js";
import { tagOf } from "../../images/names.js";
import { openLog } from "../../report/log.js";
import { openTerminal } from "../../report/terminal/reporter.js";
import { checkOptions } from "../../run/check-options.js";
import { findSubjects } from "../../run/find-subjects.js";
import { expectsToolchain } from "../../run/install/toolchain.js";
import { engineConfigOf, openMachine } from "../../run/machine.js";
import type { RunOptions } from "../../run/options.js";
import { type Plan, preparePlan } from "../../run/prepare-plan.js";
import type { Invocation } from "../../run/subjects.js";
import type { CliContext } from "../context.js";

interface BuildFlags {
  rerun?: boolean;
  toolchain?: boolean;
}

export async function buildImages(
  given: RunOptions,
  flags: BuildFlags,
  { environment, signal, print }: CliContext,
): Promise<void> {
  const options = checkOptions(given, environment);
  const log = openLog(process.stderr, false);
  const terminal = openTerminal({ log, errorLog: log, environment, debug: options.debug ?? false, timings: false });
  const hold = await holdCache(environment);
  let lines: string[];
  try {
    lines = await build({ options, environment, signal, emit: terminal.onEvent }, flags);
  } finally {
    terminal.stopProgress();
    await hold.release();
  }
  for (const line of lines) print(line);
}

async function build(invocation: Invocation, { rerun, toolchain }: BuildFlags): Promise<string[]> {
  const found = await findSubjects(invocation, true);
  try {
    const plan = await preparePlan(invocation, found);
    const machine = await openMachine(invocation, await found.registry(), engineConfigOf(found.subjects), rerun);
    try {
      const lines = new Set<string>();
      for (const request of requestsOf(plan, toolchain)) {
        const { node, name } = await machine.images.ensure(request);
        lines.add(`Node ${node}: ${tagOf(name)}`);
      }
      return [...lines];
    } finally {
      await machine.close();
    }
  } finally {
    await found.close();
  }
}

function requestsOf({ projects, subjectOf }: Plan, withToolchain = false): ImageRequest[] {
  return projects
    .filter(({ skipped }) => !skipped)
    .flatMap((project) => {
      const subject = subjectOf(project);
      const variants = [expectsToolchain(subject, project.entry), ...(withToolchain ? [true] : [])];
      return variants.map((toolchain) => ({ node: project.node, toolchain, sandbox: subject.config.sandbox }));
    });
}
