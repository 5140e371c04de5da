// The verdict that each package should get, and how a result differs from it.
import fs from "node:fs";
import { execaSync } from "execa";
import YAML from "yaml";

const HEADER = `# The verdicts that scripts/survey expects. They are model-labelled. See docs/survey.md.
# Each kind under "errors" has a line on how it was confirmed with plain tools.
`;

export function readExpectations(file) {
  const expectations = (fs.existsSync(file) && YAML.parse(fs.readFileSync(file, "utf8"))) || {};
  for (const [spec, expected] of Object.entries(expectations)) {
    const problem = problemWith(expected);
    if (problem) throw new Error(`The expectation for ${spec} in ${file} is refused. ${problem}`);
  }
  return expectations;
}

export function writeExpectations(file, expectations) {
  const document = new YAML.Document(expectations, { sortMapEntries: true, aliasDuplicateObjects: false });
  for (const { value } of document.contents.items) value.flow = !value.has("errors");
  const input = HEADER + document.toString({ lineWidth: 0 });
  // The file is committed, so the linter must find it formatted.
  const options = { input, cwd: import.meta.dirname, preferLocal: true, stripFinalNewline: false };
  fs.writeFileSync(file, execaSync("biome", ["format", "--stdin-file-path=expected.yaml"], options).stdout);
}

/** Why this cannot be an expectation, if it cannot. */
export function problemWith(expected) {
  const { exitCode, errors = {}, warnings = [], ...rest } = expected ?? {};
  if (Object.keys(rest).length > 0 || !Array.isArray(warnings) || errors?.constructor !== Object) {
    return 'It may have "exitCode", "errors" (a line for each kind) and "warnings" (a list of kinds).';
  }
  const unconfirmed = Object.keys(errors).filter((kind) => typeof errors[kind] !== "string" || !errors[kind].trim());
  if (unconfirmed.length > 0) return `No line says how plain tools confirm the error ${unconfirmed.join(", ")}.`;
  const isVerdict = exitCode === (Object.keys(errors).length > 0 ? 44 : 0);
  return isVerdict ? undefined : "The exit code must be 44 with errors, and 0 without them.";
}

/** The expectation that a result meets. `confirmations` has a line for each kind of error that has been confirmed. */
export function expectationFrom({ exitCode, report }, confirmations) {
  const errors = kindsOf(report, "error").map((kind) => [kind, confirmations[kind] ?? ""]);
  const warnings = kindsOf(report, "warning");
  return {
    exitCode,
    ...(errors.length > 0 && { errors: Object.fromEntries(errors) }),
    ...(warnings.length > 0 && { warnings }),
  };
}

/** Why a result says nothing about its package, if it does not. */
export function whyNoVerdict(result) {
  if (!result) return "it has not been run";
  if (result.timedOut) return "it reached the time limit";
  const { report, exitCode } = result;
  const error = report?.error ?? report?.projects.find((project) => project.error)?.error;
  if (error) return `pkgtest could not test it: ${error.message}`;
  return report && [0, 44].includes(exitCode) ? undefined : `pkgtest ended with exit code ${exitCode} and no verdict`;
}

/** `outcome` is "as expected", "differs", "no expectation yet" or "no verdict". */
export function compare(result, expected) {
  const reason = whyNoVerdict(result);
  if (reason) return { outcome: "no verdict", details: reason };
  const { exitCode, report } = result;
  const found = describe(exitCode, kindsOf(report, "error"), kindsOf(report, "warning"));
  if (!expected) return { outcome: "no expectation yet", details: found };
  const wanted = describe(expected.exitCode, Object.keys(expected.errors ?? {}), expected.warnings ?? []);
  if (found === wanted) return { outcome: "as expected", details: found };
  return { outcome: "differs", details: `${found} (expected ${wanted})` };
}

function kindsOf({ findings }, severity) {
  return [...new Set(findings.filter((finding) => finding.severity === severity).map(({ kind }) => kind))].sort();
}

function describe(exitCode, errors, warnings) {
  const list = (label, kinds) => (kinds.length > 0 ? `; ${label}: ${kinds.toSorted().join(", ")}` : "");
  return `exit ${exitCode}${list("errors", errors)}${list("warnings", warnings)}`;
}
