import { StringDecoder } from "node:string_decoder";
import type { Masker } from "../../base/mask.js";
import { sanitise, withoutCiCommands } from "../../base/sanitise.js";
import { shellCommand } from "../../base/shell-quote.js";
import { KB } from "../../base/units.js";
import { EXIT_CODES } from "../../model/names.js";
import type { ProjectResult } from "../../model/report.js";
import type { RunOptions } from "../../run/options.js";
import type { OpenProject } from "../../run/trial/open-project.js";
import type { CliContext } from "../context.js";
import { tell } from "../tell.js";
import { enter, tellAudit, withProjects } from "./enter.js";

const LONGEST_LINE = 64 * KB;

/** One project after another, since they share the terminal and the forwarded ports. Gives the exit code. */
export function execInProjects(
  argv: string[],
  options: RunOptions,
  fresh: boolean,
  context: CliContext,
): Promise<number> {
  const exec = async ({ test, masker, steps, record }: OpenProject): Promise<void> => {
    if (test.status !== "passed") return;
    const live = liveOutput(masker, context);
    const step = { label: "exec", argv, withResolution: true, timeoutMs: options.timeout ?? Number.POSITIVE_INFINITY };
    const result = await steps.run("script", step, live.write).finally(live.end);
    record.add({ suite: "script", name: steps.clean(shellCommand(argv)), ...result });
  };
  return withProjects(options, context, async (run) => {
    const results: ProjectResult[] = [];
    const isAskedFor = (id: string): boolean => options.filters?.projects?.includes(id) === true;
    for (const project of run.plan.projects.filter((each) => !each.variant || isAskedFor(each.id))) {
      tell(`── ${project.id}: Node ${project.node}, ${project.manager.name} ${project.managerVersion}`);
      const result = await enter(project, run, fresh, exec);
      context.signal.throwIfAborted();
      tellEnding(result, context);
      results.push(result);
    }
    const statuses = results.map(({ status }) => status);
    if (statuses.includes("failed") || results.some(({ audit }) => audit.secretAccess.length > 0))
      return EXIT_CODES.failed;
    return statuses.includes("error") || !statuses.includes("passed") ? EXIT_CODES.trouble : EXIT_CODES.passed;
  });
}

function tellEnding(result: ProjectResult, context: CliContext): void {
  const { status, tests, reason, error } = result;
  const last = tests.at(-1);
  tellAudit(result);
  if (status === "skipped") tell(`Skipped: ${reason}`);
  if (error) for (const line of [...error.message.split("\n"), error.hint]) tell(inert(line, context));
  if (last?.status !== "failed") return;
  if (last.suite === "install")
    for (const line of last.output.trimEnd().split("\n").slice(-20)) tell(inert(line, context));
  tell(
    `✖ ${last.suite === "install" ? "The install" : "The command"} exited with ${last.exitCode}. ${last.note ?? ""}`.trim(),
  );
}

/** Line by line, so that neither a secret nor an escape can hide by being split between chunks. */
function liveOutput(masker: Masker, context: CliContext): { write(chunk: Buffer): void; end(): void } {
  const decoder = new StringDecoder("utf8");
  const [raw, shown] = [masker.stream(), masker.stream()];
  let line = "";
  const show = (text: string): boolean => process.stdout.write(inert(text, context));
  return {
    write(chunk) {
      line += raw.write(decoder.write(chunk));
      const end = line.length > LONGEST_LINE ? line.length : line.lastIndexOf("\n") + 1;
      show(shown.write(sanitise(line.slice(0, end))));
      line = line.slice(end);
    },
    end: () => void show(shown.write(sanitise(line + raw.write(decoder.end()) + raw.end())) + shown.end()),
  };
}

/** In CI, a line of the package's could otherwise be a command to the runner. */
function inert(line: string, { environment }: CliContext): string {
  const text = withoutCiCommands(line);
  return environment.variables.GITHUB_ACTIONS === "true" ? text.replace(/:(?=:)|#(?=#|\[)/g, "$&\u200b") : text;
}
