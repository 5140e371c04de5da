import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { sanitiseLine } from "../../../src/base/sanitise.js";
import { withIgnores } from "../../../src/config/add-ignores.js";

const ONE = [{ line: "fault-1", comment: "why" }];
const ADDED = "checks:\n  ignore:\n    - fault-1 # why\n";

test.each([
  ["", ADDED],
  ["# Ours.\nnode: [ 20.10 ]   # kept", `# Ours.\nnode: [ 20.10 ]   # kept\n${ADDED}`],
  ["# Above.\nchecks:\n  ignore: []\n\n# Below.\n# entries:\n", `# Above.\n${ADDED}\n# Below.\n# entries:\n`],
  ["checks: true # On.\nlocks: true\n", "checks:\n  # On.\n  ignore:\n    - fault-1 # why\nlocks: true\n"],
  ["checks: { consumers: [] }\n", "checks:\n  consumers: []\n  ignore:\n    - fault-1 # why\n"],
  ["checks:\n  ignore: ./a # Old.\n", "checks:\n  ignore:\n    - ./a # Old.\n    - fault-1 # why\n"],
  [
    "checks:\n    # Inside.\n    ignore:\n        - a # Old.\n\n# Next.\nlocks: true\n",
    "checks:\n    # Inside.\n    ignore:\n        - a # Old.\n        - fault-1 # why\n\n# Next.\nlocks: true\n",
  ],
  ["entries: [{}]\n", "entries: [{}]\nchecks:\n  enabled: false\n  ignore:\n    - fault-1 # why\n"],
  ['{ "locks": true }', `"locks": true\n${ADDED}`],
])("the YAML %j", (before, after) => expect(withIgnores(before, ONE, false)).toBe(after));

test.each([
  [
    '{\n\t"node": [20.10]\n}\n',
    '{\n\t"node": [20.10],\n\t"checks": {\n\t\t"ignore": [\n\t\t\t"fault-1"\n\t\t]\n\t}\n}\n',
  ],
  ['{ "checks": true, "locks": true }', '{ "checks": {\n    "ignore": [\n      "fault-1"\n    ]\n  }, "locks": true }'],
])("the JSON %j", (before, after) => expect(withIgnores(before, ONE, true)).toBe(after));

test("a list that something else refers to is not edited", () => {
  expect(withIgnores("checks:\n  ignore: &both [a]\nmatchIgnore: *both\n", ONE, false)).toBeUndefined();
});

test("a message stays a comment, whatever it holds", () => {
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), (text) => {
      const edited = withIgnores(
        "locks: true\n",
        [{ line: "fault-1", comment: sanitiseLine(`${text}\nlocks: false`) }],
        false,
      );
      expect(parse(edited)).toEqual({ locks: true, checks: { ignore: ["fault-1"] } });
    }),
    { seed: 24, numRuns: 100 },
  );
});
