// What a dependent's failure says of the release. Its tests are about another package, so no check explains them.
import { stringsOf } from "../base/records.js";
import { type Cause, type Failure, isConfirmed } from "../causes/cause.js";
import { withHeadline } from "../causes/errors.js";

export function dependentCause({ test, project, facts }: Failure): Cause {
  const name = project.downstream?.name ?? "";
  const last = facts.comparedWith?.version ?? "the last release";
  const wasTried = (need: string): boolean => test.retries?.some((retry) => retry.with === need) ?? false;
  const what =
    test.suite === "install" ? "its install" : test.suite === "dependent" ? (test.part ?? test.name) : `"${test.name}"`;
  const unproven = (fault: string, why: string, fix: string): Cause => ({
    kind: "dependent-not-tested",
    fault: `dependent ${name} ${fault}`,
    circumstance: "untested",
    audience: { breaks: "" },
    item: what,
    message: (tests) => `${name} says nothing about this release, because ${why.replace("<tests>", () => tests)}`,
    fix,
  });
  if (wasTried("override")) {
    const cause = unproven("override", "", "take it out of the dependents");
    return { ...cause, message: `${name} says nothing about this release. ${test.note ?? ""}` };
  }
  if (!wasTried("last-release"))
    return unproven(
      "no control",
      "<tests> failed, and there is no last release to try it with",
      "name a release with --compare",
    );
  if (!isConfirmed(test, "last-release"))
    return unproven(
      "broken",
      `<tests> failed with ${last} too`,
      "choose a version or a ref of it that works, or give it a command that does",
    );
  if (isConfirmed(test, "second-try"))
    return unproven("flaky", "<tests> failed once, and passed when tried again", "nothing, unless it recurs");
  return {
    kind: "breaks-dependent",
    fault: `dependent ${name}`,
    circumstance: "breaks-dependent",
    audience: { breaks: name },
    item: what,
    message: (tests) =>
      withHeadline(`this release breaks ${name}, which works with ${last}; ${tests} failed twice`, test.error),
    example: stringsOf(test.observation).example,
    fix: "undo the change that it relies on, or release this as a major and tell its authors",
  };
}
