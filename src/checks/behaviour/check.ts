// Watches what installing and loading do, and reports what the last release did not do.
import { probeFile } from "../../runners/probe-file.js";
import { type ApiChange, defineCheck } from "../check.js";
import { causeOf, notWatched } from "./causes.js";
import { newActions, newBehaviour, newScripts } from "./compare.js";
import { change, watchIn, watchObservation } from "./observation.js";
import { watchLoads } from "./run.js";

export const behaviourCheck = defineCheck({
  name: "behaviour",
  suite: "behaviour",
  // First of all, since code may act only the first time that it is loaded.
  order: -1.5,
  runsIn: "main-project",
  isInReviews: true,
  kinds: {
    "new-behaviour": "new behaviour",
    "new-install-script": "new install script",
    "lost-provenance": "provenance lost",
  },
  shapes: { observation: watchObservation, change },
  plan: async (context) => ({
    files: await Promise.all(["hook", "watched-loads"].map(probeFile)),
    async *run(sandbox) {
      yield await watchLoads(context, sandbox);
    },
  }),
  compare: newBehaviour,
  summarise: (changes) =>
    changes.flatMap((each): ApiChange[] => {
      if (each.type === "joined") return [{ type: "noticed", text: `${each.target} ${each.now} joins the tree` }];
      return each.type === "publisher"
        ? [{ type: "noticed", text: `${each.target} was published by ${each.now}, and before by ${each.before}` }]
        : [];
    }),
  review(facts, projects, { changes }) {
    const watched = projects.filter(watchIn);
    const project = watched.find(({ id }) => facts.comparison?.projects.includes(id)) ?? watched[0];
    if (!project) return [];
    // All that a new dependency does is new to whoever adds it.
    const isNewcomer = facts.review && !facts.comparedWith && !facts.notCompared;
    const all = isNewcomer
      ? [
          ...newActions(project.behaviour ?? [], []),
          ...newScripts(
            project.audit.installScripts.filter(({ name }) => name === facts.name),
            [],
          ),
        ]
      : changes;
    return [...all.flatMap((each) => causeOf(each, facts, project)), ...notWatched(facts, project)];
  },
});
