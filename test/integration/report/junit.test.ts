import { expect, test } from "vitest";
import { renderJunit } from "../../../src/report/junit.js";
import { readJunit } from "../../support/report-readers.js";
import { aFinding, aFullReport, aHostileReport, aProject, aReport } from "../../support/reports.js";

const RED = "sum(//testsuite/@failures) + sum(//testsuite/@errors)";

test("each project is a suite whose counts match its cases", () => {
  const query = readJunit(renderJunit(aFullReport()));
  const suite = '//testsuite[@name="node18.20.8-yarn-berry"]';
  expect(query("count(//testsuite)")).toBe("11");
  expect(query(`concat(${suite}/@tests, " ", ${suite}/@failures, " ", ${suite}/@time)`)).toBe("4 2 2.100");
  expect(query(`string(${suite}//failure)`)).toMatch(/tried to access ms.*log: .*rerun: pkgtest --node 18/s);
  expect(query("string(//skipped/@message)")).toBe("pnpm 11.29.1 needs Node >=22.13");
  expect(query('string(//failure[@type="undeclared-dependency"])')).toContain('fix: add "ms" to dependencies');
  expect(query("sum(//testsuite/@tests) = count(//testcase)")).toBe("true");
});

test("a pass with a warning is green", () => {
  const query = readJunit(renderJunit(aReport({ findings: [aFinding([], { severity: "warning", message: "hm" })] })));
  expect(query(RED)).toBe("0");
  expect(query('string(//testsuite[@name="pkgtest"]/system-out)')).toContain("hm");
});

const trouble = { message: "no engine", hint: "start one" };
test.each([
  ["only a finding", { findings: [aFinding()] }],
  ["trouble before any project", { projects: [], error: trouble }],
  ["trouble in one project", { projects: [aProject({ status: "error", error: trouble })], exitCode: 1 }],
  ["an interrupt", { exitCode: 130 }],
])("a run that fails through %s is red", (_name, fields) => {
  expect(Number(readJunit(renderJunit(aReport(fields)))(RED))).toBeGreaterThan(0);
});

test("hostile text stays text", () => {
  const query = readJunit(renderJunit(aHostileReport()));
  expect(query("string(//failure)")).toContain(`"'><img src=x onerror=alert(1)>]]>&amp;\n::error::forged`);
});

test("the schema refuses what is not JUnit", () => {
  expect(() => readJunit(renderJunit(aReport()).replace(' hostname="localhost"', ""))).toThrow(/hostname/);
});
