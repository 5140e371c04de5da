import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { renderAnnotations } from "../../../src/report/github/annotations.js";
import { folderWith } from "../../support/cli.js";
import {
  aFinding,
  aFullReport,
  aHostileReport,
  aReport,
  HOSTILE,
  obeyedCommands,
  printed,
  reportersOn,
} from "../../support/reports.js";

function inActions(earlier = "") {
  const file = path.join(folderWith({ "summary.md": earlier }), "summary.md");
  const variables = { GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: file };
  return { variables, summary: () => fs.readFileSync(file, "utf8") };
}

test("in Actions, findings become annotations and the grid a summary, unasked", async () => {
  const { variables, summary } = inActions("earlier");
  const { stdout } = await printed(aFullReport(), { variables });
  expect(obeyedCommands(stdout)).toEqual([
    expect.stringMatching(/^::error title=sample-pkg%3A undeclared dependency::dist.*%0Afix: add "ms"/),
    expect.stringMatching(/^::warning title=sample-pkg%3A network blocked::the install tried/),
  ]);
  expect(summary()).toMatch(/^earlier\n\n<h2>❌ pkgtest: Failed/);
  expect(summary()).toContain("Yarn PnP</th><td>❌ 2 failed</td><td>❌ 2 failed</td>");
  expect((await printed(aFullReport())).stdout).not.toContain("::");
});

test("nothing that a package wrote is obeyed, during the run or after it", async () => {
  const { variables, summary } = inActions();
  const { reporter, stdout, stderr } = await reportersOn({ variables, debug: true, timings: true });
  const report = aHostileReport();
  reporter.onEvent({ type: "notice", message: HOSTILE });
  reporter.onEvent({ type: "debug", message: HOSTILE });
  reporter.onEvent({ type: "project-done", result: report.projects[0] });
  await reporter.finish(report);

  expect(stdout.text).toContain("##[error]forged");
  expect(stderr.text).toBe("");
  const obeyed = obeyedCommands(stdout.text);
  expect(obeyed).toHaveLength(2);
  for (const line of obeyed) expect(line).toMatch(/^::error title=[^:,]*::(?!.*##\[).*forged %250A/);
  const tokens = stdout.text.match(/(?<=^::stop-commands::).*/gm);
  expect(new Set(tokens).size).toBe(2);
  // Markdown is not read in a line that opens an HTML block, and only a blank line ends one.
  for (const block of summary().trim().split("\n\n")) expect(block).toMatch(/^<(h2|h3|p|table|details)>[^\n]*$/);
  expect(summary()).not.toMatch(/<img|<\/script/);
});

test("the summary stays within GitHub's limit, with what the step wrote before", async () => {
  const { variables, summary } = inActions("x".repeat(500_000));
  const findings = Array.from({ length: 400 }, () => aFinding([], { message: "é".repeat(2000) }));
  const { stdout } = await printed(aReport({ findings }), { variables });
  expect(Buffer.byteLength(summary())).toBeLessThanOrEqual(1024 * 1024);
  expect(summary()).toMatch(/pkgtest: \w+<.*é.*does not fit/s);
  // In a large workspace the grids would push the findings out of sight.
  expect(summary()).not.toContain("2 passed</td>");
  expect(obeyedCommands(stdout)).toHaveLength(10);
});

test("a run that fails without a finding is annotated, and a pass is not", () => {
  expect(renderAnnotations(aReport({ exitCode: 143 }))).toMatch(/^::error title=pkgtest::Interrupted/);
  expect(renderAnnotations(aReport())).toBe("");
});

test("a summary that cannot be written is mentioned, and fails nothing", async () => {
  const variables = { GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: folderWith() };
  expect((await printed(aReport(), { variables })).stdout).toMatch(/summary was not written.*Passed/s);
});
