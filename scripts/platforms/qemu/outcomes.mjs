// Checks one run's report:   outcomes.mjs <outcome> <engine> <exit code> <report>
import assert from "node:assert/strict";
import fs from "node:fs";

const [outcome, engine, status, file] = process.argv.slice(2);
const report = JSON.parse(fs.readFileSync(file, "utf8"));
const tests = report.projects.flatMap((project) => project.tests);
const errors = report.findings.filter(({ severity }) => severity === "error");

const OUTCOMES = {
  passes() {
    assert.equal(status, "0");
    assert(tests.some(({ suite }) => suite !== "install"));
    assert.deepEqual([...new Set(tests.map((test) => test.status))], ["passed"]);
  },
  "undeclared-dependency"() {
    assert.equal(status, "44");
    assert.deepEqual(
      errors.map(({ kind }) => kind),
      ["undeclared-dependency"],
    );
    assert.match(errors[0].message, /\bms\b/);
  },
  limits() {
    assert.equal(status, "44");
    assert.deepEqual(
      tests.map((test) => test.limit ?? test.status),
      ["passed", "memory", "pids", "passed"],
    );
    assert(!tests.some(({ timedOut }) => timedOut));
  },
  "engine-out-of-memory"() {
    assert.equal(status, "1");
    assert.deepEqual(errors, []);
    assert.match(report.projects[0].error.message, /engine ran out of memory/);
  },
};

const seconds = Math.round(report.durationMs / 1000);
console.log(`${report.engine?.description}: exit code ${status} after ${seconds} s`);
for (const { error } of [report, ...report.projects]) if (error) console.log(`  ${error.message}\n  ${error.hint}`);
for (const { message } of report.findings) console.log(`  ${message}`);
assert.equal(report.engine?.name, engine);
OUTCOMES[outcome]();
