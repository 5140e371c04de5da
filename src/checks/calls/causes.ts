import type { Cause, Failure, ReviewedCause } from "../../causes/cause.js";
import { withHeadline } from "../../causes/errors.js";
import { ownFaultOf } from "../../causes/never-the-caller.js";
import type { ObservedError, PackageFacts, ProjectResult, TestResult } from "../../model/report.js";
import { clip, listOf } from "../../model/words.js";
import { fixForBreak } from "../shared/break-fix.js";
import type { Need } from "../shared/needs.js";
import { failsFor, hasShipped } from "../shared/shown-by.js";
import { type Difference, lostKeys } from "../shared/uses/differences.js";
import { untoldIn } from "../shared/uses/words.js";
import type { CallsObservation } from "./observation.js";

const ALLOWED = {
  declarations: "with arguments that its declarations allow",
  README: "as the README calls it",
  comments: "as an @example comment calls it",
};

/** Where the last release throws it too, consumers have lived with it, and it stops no release. */
export function explainFault({ test, project, facts }: Failure, causesOf: (test: TestResult) => Cause[]): Cause[] {
  const { called = "", example = "" } = test.observation as CallsObservation;
  const cause = faultIn(called, example, test.error as ObservedError, facts);
  if (!hasShipped(test, project, facts)) return [cause];
  // Reading the code has warned of it before, under a fingerprint that may be in the user's config.
  const read = project.tests.find(
    ({ check, status, observation, subject }) =>
      check === "lazy-imports" && status === "failed" && failsFor(observation as Need, subject?.file ?? "", test),
  );
  return read ? causesOf(read) : [{ ...cause, level: "warning" }];
}

export function causeOfDifference(difference: Difference, facts: PackageFacts): ReviewedCause[] {
  return [{ ...causeOf(difference, facts), projects: [] }, ...untoldIn(difference)];
}

export function notReached(projects: ProjectResult[]): ReviewedCause[] {
  return projects
    .flatMap(({ tests }) => tests.filter(({ suite }) => suite === "calls"))
    .flatMap(({ observation }): ReviewedCause[] => {
      const { reach } = (observation ?? {}) as CallsObservation;
      if (!reach || !(reach.called < reach.functions || reach.entriesLeftOut > 0 || reach.isCutShort)) return [];
      const parts = [
        reach.called < reach.functions && `${reach.functions - reach.called} of ${reach.functions} exported functions`,
        reach.entriesLeftOut > 0 && `the exports of ${reach.entriesLeftOut} entry points`,
      ];
      const why = reach.isCutShort ? "too many calls hung or ended their process" : "the number of calls is limited";
      return [
        {
          kind: "not-checked",
          fault: "calls cut short",
          level: "note",
          message: `pkgtest did not call ${parts.filter(Boolean).join(", nor ") || "all that it meant to"}, since ${why}`,
          fix: "nothing, since code that has changed goes first. --own-tests runs your own tests against the tarball",
          projects: [],
        },
      ];
    });
}

function faultIn(called: string, example: string, error: ObservedError, facts: PackageFacts): Cause {
  const cause = ownFaultOf(error, facts);
  const { message } = cause;
  const proof = `, so ${called}() throws`;
  return {
    ...cause,
    example,
    audience: { breaks: `code that calls ${called}()` },
    message: typeof message === "string" ? message + proof : message,
  };
}

function causeOf({ type, use, before, after }: Difference, facts: PackageFacts): Cause {
  const { name, example, allowedBy = "declarations" } = use;
  if (type === "fault" && after.error) return faultIn(name, example, after.error, facts);
  const last = facts.comparedWith?.version ?? "the last release";
  const call = `${name}(), ${ALLOWED[allowedBy]},`;
  const base = { fault: `call ${type} ${name}`, example, audience: { breaks: `code that calls ${name}()` } };
  if (type === "crash" || type === "refusal") {
    return {
      ...base,
      kind: "call-throws",
      circumstance: type === "crash" ? "breaks" : "may-break",
      message: withHeadline(
        `${call} returned with ${last}, and now ${type === "crash" ? "crashes" : "throws"}`,
        after.error,
      ),
      fix: fixForBreak(type === "crash" ? "run the example, and fix the crash" : "accept those arguments again", facts),
    };
  }
  const told = {
    ...base,
    kind: "call-differs",
    circumstance: "may-break",
    fix: fixForBreak("return what it did", facts),
  } as const;
  if (type === "type")
    return { ...told, message: `${call} returned ${before.type} with ${last}, and now returns ${after.type}` };
  if (type === "property")
    return { ...told, message: `${call} returns an object that no longer has ${listOf(lostKeys(before, after))}` };
  const [was, is] = fromWhereTheyDiffer(before.value ?? "", after.value ?? "");
  const values = `returned ${was} with ${last}, and now returns ${is}`;
  const fix = "if it is meant, list it in the changelog; otherwise return what it did";
  if (allowedBy !== "declarations") return { ...told, fix, message: `${call} ${values}` };
  return {
    ...base,
    kind: "call-differs",
    group: "other values",
    level: "note",
    item: `${name}()`,
    message: (calls) =>
      calls === `${name}()` ? `${call} ${values}` : `${calls} return other values than before; the example ${values}`,
    fix,
  };
}

function fromWhereTheyDiffer(one: string, other: string): string[] {
  let shared = 0;
  while (shared < one.length && one[shared] === other[shared]) shared++;
  const start = shared > 80 ? shared - 40 : 0;
  return [one, other].map((text) => `${start > 0 ? "…" : ""}${clip(text.slice(start), 120)}`);
}
