import { expect, test } from "vitest";
import { conditionsCheck } from "../../../src/checks/conditions/check.js";
import { severityOf } from "../../../src/diagnose/policy.js";

const [a, b, c] = ["./a.js", "./b.js", "./c.js"];

test.each([
  [{ import: { default: a, types: "./a.d.ts" } }, ["warning"]],
  [{ import: a, require: b, browser: c }, ["warning"]],
  [{ import: a, require: b, types: "./a.d.ts" }, ["note"]],
  [{ import: a, require: b, browser: a }, []],
  [{ import: a, require: b, umd: c, default: c }, []],
  [{ import: { node: a }, require: b, browser: c }, []],
  [{ types: "./a.d.ts", browser: c, import: a, default: b }, []],
])("the order of %j", (exports, severities) => {
  const facts = { manifest: { exports, main: "a.js" }, files: ["a.js"] };
  expect(conditionsCheck.review(facts, [{ builtIn: true }]).map((cause) => severityOf(cause))).toEqual(severities);
});
