import fc from "fast-check";
import { expect, test } from "vitest";
import { longestFirst } from "../../../src/plan/cost.js";
import { planHash, planProjects } from "../../../src/plan/plan.js";
import { checkPlanFile, fromPlanFile, toPlanFile } from "../../../src/plan/plan-file.js";
import { parseShard, projectsOfShard } from "../../../src/plan/shard.js";
import { entry, manager, resolver, subject } from "../../support/plans.js";

const fileTests = { testMatch: ["*.js"], runWith: ["node", "tsx"] };
const plan = (subjects, filters = {}) => planProjects([subjects].flat(), resolver, filters);
const ids = (projects) => projects.map(({ id }) => id);

test("the built-in checks take one project for both module types, and check types once for each layout", () => {
  const projects = plan(subject());
  expect(projects).toHaveLength(10);
  expect(projects[0].checkedAs).toEqual(["commonjs", "esm"]);
  expect(ids(projects.filter((project) => project.entry.checks.includes("types")))).toEqual([
    "node26-npm",
    "node26-pnpm",
    "node26-yarn-berry",
  ]);
});

test("the default matrix has every manager on the newest LTS and npm on the other Nodes, in ten projects", () => {
  const claiming = (node, filters) => ids(plan(subject([entry()], { engines: { node } }), filters));
  expect(claiming(">=18").filter((id) => !id.startsWith("node26"))).toEqual([
    "node18.17.0-npm",
    "node18-npm",
    "node18-yarn-berry",
    "node22-npm",
    "node24-npm",
  ]);
  for (const range of ["*", ">=12", ">=18", ">=20", ">=22", ">=24"]) expect(claiming(range)).toHaveLength(10);
  expect(claiming(">=22", { packageManagers: ["bun"] })).toEqual([
    "node22.12.0-bun",
    "node22-bun",
    "node24-bun",
    "node26-bun",
  ]);
  expect(claiming(">=18", { projects: ["node18-bun"] })).toEqual(["node18-bun"]);
});

test("the longest project starts first", () => {
  const packageManagers = [manager("npm"), manager("yarn-berry")];
  const order = (runWith) =>
    ids(longestFirst(plan(subject([entry({ node: ["22"], packageManagers, fileTests: { ...fileTests, runWith } })]))));
  const [npm, yarn] = ["npm", "yarn-berry"].map((name) => [`node22-${name}-commonjs`, `node22-${name}-esm`]);
  expect(order(["tsx"])).toEqual([...yarn, ...npm]);
});

test("types are still checked when the filters drop the project that would have", () => {
  const projects = plan(subject(), { packageManagers: ["bun"], testTypes: ["types"] });
  expect(ids(projects)).toEqual(["node26-bun"]);
});

test("a project without install scripts is added only where there may be any, and the user has not chosen", () => {
  const dependencies = { ms: "2" };
  expect(plan(subject([entry()], { dependencies })).at(-1)).toMatchObject({
    id: "node26-npm-no-scripts",
    installScripts: false,
  });
  expect(plan(subject([entry({ installScripts: true })], { dependencies }))).toHaveLength(10);
  expect(plan(subject([entry({ fileTests })], { dependencies }))).toHaveLength(24);
});

test("filters and their twins narrow projects and suites", () => {
  const scriptTests = [{ name: "a" }, { name: "b" }];
  const filters = {
    noPackageManagers: ["bun", "pnpm", "yarn-v1"],
    noModuleTypes: ["esm"],
    runWith: ["tsx"],
    scriptTestNames: ["b"],
  };
  const projects = plan(subject([entry({ node: ["22"], fileTests, scriptTests })]), filters);
  expect(ids(projects)).toEqual(["node22-npm-commonjs", "node22-yarn-berry-commonjs"]);
  expect(projects[0].entry).toMatchObject({ fileTests: { runWith: ["tsx"] }, scriptTests: [{ name: "b" }] });
  expect(() => plan(subject(), { pkgManagerAlias: ["nobody"] })).toThrow("The filters leave none");
});

test("a manager that cannot run on a Node is skipped there, with the reason", () => {
  const projects = plan(
    subject([entry({ node: ["18", "22"], packageManagers: [manager("pnpm", { version: "11.0.0" })] })]),
  );
  expect(projects.map(({ skipped }) => skipped)).toEqual(["needs Node >=22", undefined]);
});

test("ids are distinct and safe as file names, whatever the aliases", () => {
  fc.assert(
    fc.property(fc.array(fc.string({ unit: "binary" }), { minLength: 1, maxLength: 5 }), (aliases) => {
      const packageManagers = aliases.map((alias) => manager("npm", { alias }));
      const all = ids(
        plan([subject([entry({ packageManagers })], { name: "@a/b" }), subject(undefined, { name: "a-b" })]),
      );
      expect(new Set(all).size).toBe(all.length);
      for (const id of all) expect(id).toMatch(/^[a-z0-9][a-z0-9.-]*$/);
    }),
    { seed: 7, numRuns: 100 },
  );
});

test("a matrix over 5,000 projects is refused", () => {
  const entries = Array.from({ length: 126 }, () => entry({ node: ["18", "20", "22", "24"], fileTests }));
  expect(() => plan(subject(entries))).toThrow("5,040 projects, and the limit is 5,000");
});

test("shards hold every project once, and differ in size by one at most", () => {
  const projects = plan(subject([entry({ node: ["all"] }), entry({ fileTests })], { dependencies: { ms: "2" } }));
  for (const count of [1, 2, 3, 7, 100]) {
    const shards = Array.from({ length: count }, (_, index) => projectsOfShard(projects, { index: index + 1, count }));
    const sizes = shards.map((shard) => shard.length);
    expect(ids(shards.flat()).sort()).toEqual(ids(projects).sort());
    expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
  }
});

test.each(["0/3", "4/3", "3", "a/b", "1/0"])("%s is not a shard", (text) => {
  expect(() => parseShard(text)).toThrow("is not a shard");
});

test("a plan file gives back the same projects, and only with the same config", () => {
  const subjects = [subject([entry(), entry({ fileTests })], { dependencies: { ms: "2" } })];
  const filters = { noRunWith: ["node"] };
  const projects = plan(subjects, filters);
  const file = checkPlanFile(JSON.parse(JSON.stringify(toPlanFile(projects, { filters, tools: {} }))), "plan.json");
  expect(fromPlanFile(file, subjects, "plan.json")).toEqual(projects);
  expect(planHash(fromPlanFile(file, subjects, "plan.json"))).toBe(planHash(projects));
  expect(() => fromPlanFile(file, [subject()], "plan.json")).toThrow("does not fit");
  expect(() => checkPlanFile({ ...file, version: 2 }, "plan.json")).toThrow("newer pkgtest");
  expect(() => checkPlanFile({ ...file, projects: [{ ...file.projects[0], id: "../x" }] }, "plan.json")).toThrow(
    "not a plan",
  );
});
