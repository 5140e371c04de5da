// Trials, and a run whose trials start no sandbox, for the tests of src/run.
import { DEFAULTS } from "../../src/config/defaults.js";
import { entry, manager } from "./plans.js";
import { projectWith } from "./results.js";

export const releaseOf = (version) => ({
  path: `/scratch/${version}/sample-pkg.tgz`,
  integrity: `sha512-${version}`,
  manifest: { name: "sample-pkg", version },
  files: ["index.js", "package.json"],
  sizes: new Map([
    ["index.js", 1],
    ["package.json", 1],
  ]),
  siblings: [],
});

/** Its manager is the one that its id names, or else npm. */
export const projectOf = (id, fields = {}) => ({
  id,
  packageName: "sample-pkg",
  node: "22.20.0",
  manager: manager(["bun", "pnpm"].includes(id) ? id : "npm"),
  entry: entry({ additionalDependencies: {} }),
  checkedAs: ["commonjs"],
  selectedBy: [],
  ...fields,
});

export const trialOf = (project, release) => ({
  label: { id: project.id, order: project.order, package: "sample-pkg", rerun: [] },
  release,
  environment: {
    project,
    sandbox: {
      ...structuredClone(DEFAULTS.sandbox),
      secrets: [],
      passFiles: [],
      ports: [],
      network: { allow: [], installAllow: [] },
    },
    attempt: { toolchain: false, optionalPeers: true },
  },
  source: { kind: "fresh", files: [] },
  suites: { which: "all", isOptional: true, ignore: [], testFiles: [] },
});

/** `answer` gives a trial's tests, or fields of its result. The trials that were run are kept in `trials`. */
export function runWith(given, answer) {
  const projects = given.map((project, order) => Object.assign(project, { order }));
  const subject = { manifest: { name: "sample-pkg" }, config: { nodePins: [], sandbox: { secrets: [] } } };
  const trials = [];
  return {
    trials,
    options: {},
    signal: new AbortController().signal,
    emit() {},
    plan: { projects, allProjects: projects, subjectOf: () => subject },
    services: {
      now: () => 0,
      slots: { run: (work) => work() },
      images: { ensure: async () => ({}) },
      registry: { secrets: () => [] },
    },
    packedOf: async () => releaseOf("1.0.1"),
    trialFor: async (project, release) => trialOf(project, release),
    async runTrial(trial) {
      trials.push(trial);
      const { id, order } = trial.label;
      const found = answer(trial);
      return { result: Array.isArray(found) ? projectWith(found, { id, order }) : projectWith([], { id, ...found }) };
    },
  };
}
