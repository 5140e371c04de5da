// Calls each exported function, and holds what it does against what the last release does with the same arguments.
import { difference } from "../../model/observation-schema.js";
import { probeFile } from "../../runners/probe-file.js";
import { defineCheck } from "../check.js";
import { causeOfDifference, explainFault, notReached } from "./causes.js";
import { callsObservation } from "./observation.js";
import { makeCalls, repeatCalls } from "./run.js";

export const callsCheck = defineCheck({
  name: "calls",
  suite: "calls",
  order: 22,
  runsIn: "main-project",
  isInReviews: true,
  kinds: { "call-throws": "call now throws", "call-differs": "call gives another result" },
  shapes: { observation: callsObservation, change: difference },
  async plan(context) {
    const repeated = context.repeat?.uses.filter(({ kind }) => kind === "call");
    if (repeated?.length === 0) return undefined;
    return {
      files: [await probeFile("use")],
      isIsolated: true,
      run: (sandbox, earlier) =>
        repeated ? repeatCalls(repeated, context, sandbox) : makeCalls(context, sandbox, earlier),
    };
  },
  compare: ({ differences = [] }) => differences.filter(({ use }) => use.kind === "call"),
  explain: explainFault,
  review: (facts, projects, { changes }) => [
    ...changes.flatMap((each) => causeOfDifference(each, facts)),
    ...notReached(projects),
  ],
});
