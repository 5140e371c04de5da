import { groupBy } from "../../base/lists.js";
import { EXIT_CODES } from "../../model/names.js";
import type { Report, Severity } from "../../model/report.js";
import { failsRun } from "../../model/report.js";
import { clean } from "../view/clean.js";
import { titleOf } from "../view/comparison.js";
import { findingText } from "../view/failures.js";
import { troublesOf } from "../view/not-run.js";
import { verdictOf } from "../view/verdict.js";
import { clip, joinPresent } from "../view/words.js";

interface Annotation {
  severity: Severity;
  title: string;
  text: string;
}

const COMMANDS: Record<Severity, string> = { error: "error", warning: "warning", note: "notice" };
/** GitHub shows this many of each level for one step. */
const MOST_PER_LEVEL = 10;
const LONGEST = 4000;

/** A workflow command for each finding and for pkgtest's own trouble, one to a line. */
export function renderAnnotations(raw: Report): string {
  const report = clean(raw);
  const troubles = troublesOf(report).map(({ trouble }) => joinPresent([trouble.message, trouble.hint], "\n"));
  const annotations: Annotation[] = [
    ...troubles.map((text) => ({ severity: "error" as const, title: "pkgtest could not finish", text })),
    ...report.findings.map((finding) => ({
      // An error that does not fail the run must not look as if it did.
      severity: finding.severity === "error" && !failsRun(finding, report) ? ("warning" as const) : finding.severity,
      title: `${finding.package}: ${titleOf(finding)}`,
      text: findingText(finding),
    })),
  ];
  if (report.exitCode !== EXIT_CODES.passed && !annotations.some(({ severity }) => severity === "error")) {
    const { word, detail } = verdictOf(report);
    annotations.push({ severity: "error", title: "pkgtest", text: `${word}: ${detail}` });
  }
  return groupBy(annotations, ({ severity }) => severity)
    .flatMap((level) => level.slice(0, MOST_PER_LEVEL))
    .map(command)
    .join("");
}

function command({ severity, title, text }: Annotation): string {
  const property = escapeData(clip(title, 200)).replace(/[:,]/g, encodeURIComponent);
  return `::${COMMANDS[severity]} title=${property}::${escapeData(clip(text, LONGEST))}\n`;
}

/** The runner copies the text into the log, where `##[` starts a command anywhere in a line. It has no escape. */
function escapeData(text: string): string {
  return text.replace(/[%\r\n]/g, encodeURIComponent).replaceAll("##[", "## [");
}
