import semver from "semver";
import { expect, test } from "vitest";
import { conclude } from "../../../src/diagnose/conclude.js";
import { tryNewerNodes } from "../../../src/run/flows/lowest-node.js";
import { factsWith, projectWith, result } from "../../support/results.js";
import { projectOf, releaseOf, runWith, trialOf } from "../../support/trials.js";

const ABOVE = ["16.1.0", "16.9.0", "16.20.2", "18.1.0", "18.3.0", "18.20.8"];
const error = { name: "TypeError", message: "x is not a function" };
const loadOn = (node, works) =>
  result({ suite: "exports", ...(!semver.satisfies(node, works) && { status: "failed", error }) });

/** `works` is the range of Nodes on which the package loads. */
async function judged(works, { comparison, unavailable } = {}) {
  const project = projectOf("npm", { node: "16.0.0", nodeRole: "lowest" });
  const run = runWith([project], ({ environment }) =>
    environment.project.node === unavailable
      ? { error: { message: "No image.", hint: "" } }
      : [loadOn(environment.project.node, works)],
  );
  Object.assign(run.plan, { nodes: async () => ({ above: () => ABOVE }), onNode: async (_, node) => ({ id: node }) });
  const own = projectWith([loadOn("16.0.0", works)], { id: "npm", node: "16.0.0", lowestNode: true, builtIn: true });
  await tryNewerNodes([{ project, trial: trialOf(project, releaseOf("1.0.1")), result: own }], run);
  const facts = factsWith({ manifest: { name: "sample-pkg", engines: { node: ">=16" } }, comparison });
  const { findings } = conclude({ version: 1, projects: [own], packages: [facts] });
  return {
    found: findings.map(({ severity, message }) => `${severity}: ${message}`).join("\n"),
    tries: run.trials.length,
  };
}

test.each([
  [">=16.1", /^warning: .* fails on Node 16.0.0.* works is 16.1.0$/],
  ["^16.9 || >=18.3", /^warning: .* works is 16.9.0$/],
  [">=18.3", /^warning: .* works is 18.3.0$/],
])("a package that works on %s", async (works, finding) => {
  expect((await judged(works)).found).toMatch(finding);
});

test("a failure that a newer Node has too is an ordinary error, and nothing is searched for", async () => {
  expect(await judged("<0")).toEqual({ found: expect.stringMatching(/^error: (?!.*first version)/), tries: 1 });
});

test("it is an error if the last release worked there", async () => {
  const worked = [`exports ${loadOn("16.0.0", "*").runWith} ${loadOn("16.0.0", "*").name}`];
  const comparison = { bump: "major", projects: ["npm"], faults: [], shipped: [], worked, changes: {} };
  expect((await judged(">=16.9", { comparison })).found).toMatch(/^error: .* works is 16.9.0$/);
});

test("where an image is lacking, the warning says that the first version is not known", async () => {
  expect((await judged(">=16.9", { unavailable: "16.9.0" })).found).toMatch(/^warning: .*could not be found$/);
});
