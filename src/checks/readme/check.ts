// Runs the README's examples. Most are fragments, so one that throws counts only if it ran with the last release.

import * as z from "zod";
import { groupBy } from "../../base/lists.js";
import type { Cause, Failure, ReviewedCause } from "../../causes/cause.js";
import { withHeadline } from "../../causes/errors.js";
import { isInLastRelease } from "../../causes/fault-id.js";
import { ownFaultOf } from "../../causes/never-the-caller.js";
import { difference } from "../../model/observation-schema.js";
import { DECLARATION } from "../../model/package-files.js";
import type { ObservedError, PackageFacts, TestResult } from "../../model/report.js";
import { type ProjectSandbox, type SuiteContext, withoutCommand } from "../../model/suite.js";
import { listOf, quoted } from "../../model/words.js";
import { probeFile } from "../../runners/probe-file.js";
import { defineCheck } from "../check.js";
import { fixForBreak } from "../shared/break-fix.js";
import { LARGEST_PARSED } from "../shared/parse-limits.js";
import type { Difference } from "../shared/uses/differences.js";
import { repeatUses, runUses } from "../shared/uses/run-uses.js";
import { untoldIn } from "../shared/uses/words.js";

const observation = z.object({ place: z.string(), specifier: z.string(), names: z.array(z.string()) });
type Lacking = z.output<typeof observation>;

const LABEL = "README examples";
const NAME = "run the README's examples";

export const readmeCheck = defineCheck({
  name: "readme",
  suite: "readme",
  order: 21,
  runsIn: "main-project",
  kinds: { "broken-example": "broken README example" },
  shapes: { observation, change: difference },
  async plan(context) {
    const { repeat, packed, last } = context;
    if (repeat?.isAlone && !repeat.uses.some(({ kind }) => kind === "example")) return undefined;
    if (![packed, last].some((release) => release?.files.some((file) => /^readme/i.test(file)))) return undefined;
    return {
      files: [await probeFile("use")],
      isIsolated: true,
      run: (sandbox, earlier) => run(context, sandbox, earlier),
    };
  },
  // The comparison of exports tells of a name or a subpath that is gone.
  compare: ({ differences = [] }) =>
    differences.filter(({ use, after }) => use.kind === "example" && !isLostExport(after.error)),
  explain: (failure) => [explainLacking(failure)],
  review: (facts, _projects, { changes }) => changes.flatMap((each) => [causeOf(each, facts), ...untoldIn(each)]),
});

async function* run(
  context: SuiteContext,
  sandbox: ProjectSandbox,
  earlier: readonly TestResult[],
): AsyncGenerator<Omit<TestResult, "suite">> {
  const repeated = context.repeat?.uses.filter(({ kind }) => kind === "example");
  if (repeated && context.repeat?.isAlone) {
    const all = await repeatUses(LABEL, repeated, sandbox, context);
    return yield { ...withoutCommand(sandbox, "passed"), name: NAME, uses: all.flatMap(({ used }) => used) };
  }
  const { examples, imports, leftOut } = await (await import("./examples.js")).examplesOf(context, earlier);
  const uses = repeated ?? examples;
  if (uses.length + imports.length === 0) return;
  const { used, records, result } = await runUses(LABEL, uses, { imports }, sandbox, context);
  for (const [{ lacking, names }] of groupBy(records, (record) => record.lacking)) {
    const wanted = imports[Number(lacking)];
    if (!wanted?.place || !Array.isArray(names) || (await isDeclared(wanted.names, context))) continue;
    const seen: Lacking = {
      place: wanted.place,
      specifier: wanted.specifier,
      names: wanted.names.filter((name) => names.includes(name)),
    };
    const name = `find ${listOf(seen.names) || "the entry point"} of ${wanted.method} ${wanted.specifier} for the README`;
    yield { ...withoutCommand(sandbox, "failed"), name, observation: seen };
  }
  const ran = used.filter(({ outcome }) => outcome.ended === "returned").length;
  const note = `${ran} of ${uses.length + leftOut} examples ran to their end.`;
  yield { ...result, status: ran > 0 ? "passed" : "skipped", name: NAME, note, uses: used };
}

/** A block may import a type without saying that it is TypeScript. */
async function isDeclared([name]: string[], { packed }: SuiteContext): Promise<boolean> {
  const texts = name ? await packed.read((file) => DECLARATION.test(file), LARGEST_PARSED) : new Map<string, Buffer>();
  const word = name?.replace(/\W/g, ".");
  const declares = new RegExp(`\\b(type|interface|as) ${word}\\b|export (type )?\\{[^{}]*\\b${word}\\b`);
  return [...texts.values()].some((text) => declares.test(text.toString()));
}

function isLostExport(error: ObservedError | undefined): boolean {
  return !error?.place && ["missing-export", "not-exported"].includes(error?.problem?.type ?? "");
}

function explainLacking({ test, facts }: Failure): Cause {
  const { place, specifier, names } = test.observation as Lacking;
  const fault = `example imports ${specifier} ${names}`;
  return {
    kind: "broken-example",
    fault,
    group: "example imports",
    // An old one is often there to show what to migrate from.
    level: isInLastRelease({ fault }, facts) ? "note" : "warning",
    hashedAs: "",
    item: `${names.length > 0 ? `${listOf(names)} from ` : ""}${quoted(specifier)} (${place})`,
    message: (items) => `the README imports ${items}, which the package does not offer`,
    fix: "export it, or correct the README",
    audience: { breaks: "those who follow the README" },
  };
}

function causeOf({ type, use, after }: Difference, facts: PackageFacts): ReviewedCause {
  const base = { example: use.example, projects: [] };
  const last = facts.comparedWith?.version ?? "the last release";
  if (type === "fault" && after.error) return { ...ownFaultOf(after.error, facts), ...base, secondary: true };
  return {
    ...base,
    kind: "broken-example",
    fault: `example throws ${after.error?.place?.file} ${after.error?.message}`,
    circumstance: "breaks",
    message: withHeadline(`the README's example ${use.name} ran with ${last}, and now throws`, after.error),
    fix: fixForBreak("make the example work again", facts),
    audience: { breaks: "those who follow the README" },
  };
}
