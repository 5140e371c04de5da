// Gives one shape to an error that a probe caught, and to one that some other program printed.
import { isRecord } from "../base/records.js";
import { sanitise } from "../base/sanitise.js";
import type { ObservedError } from "../model/report.js";
import { type Arrow, arrowIn, framesIn } from "./places.js";
import { type ErrorFields, problemOf } from "./problems.js";

const MAX_LINE = 1500;
/** What npm, pnpm and Yarn Berry put before each line of an install script's output. */
const RELAYED = /^(npm (error|ERR!)|\S+ (pre|post)?install:|➤ YN0000: .*? STD(ERR|OUT))( |$)/;
const HEADLINE = /^[ \t]*(?:Uncaught |\[)?((?:[A-Z]\w{0,40})?(?:Error|Exception))(?: \[(\w+)\])?: (.*)$/m;

type Clean = (text: string) => string;

/** The error that a program printed, if it printed one. `output` is not yet masked, and `clean` masks the message. */
export function errorInOutput(output: string, clean: Clean): ObservedError | undefined {
  const text = plainLines(output);
  const arrow = arrowIn(text);
  const [, name = "", inBrackets, message = ""] =
    HEADLINE.exec(text.slice(arrow?.index ?? 0)) ?? HEADLINE.exec(text) ?? [];
  const code = inBrackets ?? /^[ \t]+code: '(\w+)'/m.exec(text)?.[1];
  const error = observed({ name, code, message, text, stack: text, source: arrow?.source ?? "" }, clean);
  return error.name || error.problem || error.place ? error : undefined;
}

/**
 * `thrown` holds the fields that a probe took from the error itself, and comes from a sandbox. Node tells where a module
 * failed to parse only as it prints the error, so `arrow` is taken from its output.
 */
export function errorFromProbe(thrown: unknown, arrow: Arrow | undefined, clean: Clean): ObservedError {
  const field = (key: string): string => (isRecord(thrown) && typeof thrown[key] === "string" ? thrown[key] : "");
  const fields: ErrorFields = {
    name: sanitise(field("name")),
    code: sanitise(field("code")) || undefined,
    message: plainLines(field("message")),
    text: plainLines(`${field("message")}\n${field("causes")}`),
    stack: stackFromProbe(thrown, arrow),
    source: arrow?.source ?? "",
    path: sanitise(field("path")) || undefined,
    requiredBy: sanitise(field("requiredBy")) || undefined,
  };
  return observed(fields, clean);
}

export function stackFromProbe(thrown: unknown, arrow: Arrow | undefined): string {
  return `${arrow ? `${arrow.file}:0\n\n` : ""}${plainLines(isRecord(thrown) ? String(thrown.stack ?? "") : "")}\n`;
}

/** Without a manager's prefixes and the bulk of long lines. */
export function plainLines(output: string): string {
  return sanitise(output)
    .split("\n")
    .map((line) => line.slice(0, MAX_LINE).replace(RELAYED, "").trimEnd())
    .join("\n");
}

function observed(fields: ErrorFields, clean: Clean): ObservedError {
  const { name, code, message, stack } = fields;
  const place = framesIn(stack)[0]?.place;
  const through: NonNullable<ObservedError["through"]> = [];
  if (/ModuleJobSync|ForRequire|loadESMFromCJS/.test(stack)) through.push("require-of-esm");
  if (stack.includes("esm/translators")) through.push("import-of-commonjs");
  return {
    name,
    code,
    message: clean(message).split("\n", 1)[0] ?? "",
    place,
    problem: problemOf(fields, place),
    through: through.length > 0 ? through : undefined,
  };
}
