// What a failure of the package's own tests, or of the last release's, says of the tarball.

import { isRecord } from "../base/records.js";
import type { Cause, Failure } from "../causes/cause.js";
import type { OwnTestsObservation } from "../model/own-tests.js";
import { clip, listOf, quoted } from "../model/words.js";

export function ownTestCause({ test }: Failure): Cause {
  const seen = (isRecord(test.observation) ? test.observation : {}) as Partial<OwnTestsObservation>;
  const { failsWith = "not-run", ofRelease, mixed = [] } = seen;
  const suite = ofRelease ? `the tests of ${ofRelease}` : "your tests";
  const base = {
    fault: `own tests ${failsWith} ${Boolean(ofRelease)} ${seen.test}`,
    group: `own tests ${failsWith} ${Boolean(ofRelease)}`,
    item: seen.test && quoted(clip(seen.test, 120)),
    audience: { breaks: "" },
  };
  const failed = (tests: string): string => (tests ? `of ${suite}, ${tests} failed` : `${suite} failed`);
  // Nobody asked for the last release's tests by name, so what keeps them from saying anything is only a note.
  const unproven = (message: Cause["message"], fix: string): Cause => ({
    ...base,
    kind: "not-checked",
    level: ofRelease ? "note" : "warning",
    message,
    fix,
  });
  switch (failsWith) {
    case "tarball":
      if (ofRelease) {
        return {
          ...base,
          kind: "own-test-failed",
          circumstance: "may-break",
          message: (tests) => `${failed(tests)} against this tarball, and passed against that release's sources`,
          fix: "if the change of behaviour is meant, list it in the changelog; otherwise undo it",
        };
      }
      return {
        ...base,
        kind: "own-test-failed",
        message: (tests) => `${failed(tests)} twice against the tarball, and passed against the sources`,
        fix: "compare the built files with the sources: the build has changed or dropped something",
      };
    case "mixed":
      return {
        ...unproven(
          (tests) =>
            `${failed(tests)} against the tarball, perhaps only because sources that it has no module for are mocked or imported in ${listOf(mixed)}`,
          "read the log; to leave those files out, give ownTests a command with run",
        ),
        kind: "own-test-failed",
      };
    case "partly": {
      const message = `your tests passed, but those in ${listOf(mixed)} import or mock sources that the tarball has no module for, and so ran that code from the sources`;
      return { ...unproven(message, "nothing, or have them import an entry point"), level: "note" };
    }
    case "sources-too":
      return unproven(
        (tests) => `${failed(tests)} against the sources too, which says nothing about the tarball`,
        "make them pass in a fresh clone with no network, or give ownTests a command that does with run",
      );
    case "chance":
      return {
        ...unproven(
          (tests) => `${failed(tests)} against the tarball once, and passed when tried again`,
          "nothing, unless it recurs",
        ),
        level: "note",
      };
    case "never-loaded":
      return unproven(
        `${suite} never ran any code of the tarball, so they say nothing about it`,
        "have them import the package by its name or by the source of an entry point, in a format that the tarball offers",
      );
    default:
      return unproven(
        `${suite} were not run against the tarball. ${test.note ?? ""}`.trim(),
        "nothing, or fetch the tags with: git fetch --tags",
      );
  }
}
