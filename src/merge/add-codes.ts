// Older reports have only sentences where there are now codes. Those sentences can no longer change.
import { NOTHING_PASSED } from "../diagnose/conclude.js";
import type { NetworkAttempt, Report, TestResult } from "../model/report.js";

export function withCodes(report: Report): Report {
  const { error } = report;
  return {
    ...report,
    ...(error?.message.startsWith("No test passed,") && { error: { ...error, code: NOTHING_PASSED } }),
    projects: report.projects.map((project) => ({
      ...project,
      tests: project.tests.map(withOwnNote),
      network: project.network.map(withCode),
    })),
  };
}

function withOwnNote(test: TestResult): TestResult {
  const { excusedBy, ownNote, note = "" } = test;
  if (!excusedBy || ownNote !== undefined) return test;
  return { ...test, ownNote: note.slice(0, Math.max(0, note.lastIndexOf("Not counted: ") - 1)) };
}

function withCode(attempt: NetworkAttempt): NetworkAttempt {
  const { reason = "" } = attempt;
  const setting = /sandbox\.(network\.(deny|allowRegistryTunnel|allowPrivate)|limits\.\w+)/.exec(reason)?.[0];
  const code = attempt.code ?? setting ?? (/TLS|not a host name/.test(reason) ? "malformed" : undefined);
  return code ? { ...attempt, code } : attempt;
}
