// Decides whose fault it is that a use threw.
import { posix } from "node:path";
import { isRecord } from "../../../base/records.js";
import { dependencyOn } from "../../../model/dependencies.js";
import { outcome } from "../../../model/observation-schema.js";
import { isPacked } from "../../../model/package-files.js";
import type { ObservedError, UseOutcome } from "../../../model/report.js";
import type { ReadablePackage } from "../../../model/suite.js";
import { errorFromProbe, stackFromProbe } from "../../../observe/errors.js";
import { LARGEST_PARSED } from "../parse-limits.js";

const TRACE_LINES = 6;
const WRITES = /\b(writeFile|createWriteStream|copyFile|appendFile)/;

/** `ending` comes from the sandbox, and may have any shape. `code` is the use's. */
export async function outcomeOf(
  ending: unknown,
  code: string,
  packed: ReadablePackage,
  clean: (text: string) => string,
): Promise<UseOutcome> {
  const { thrown, isOnPurpose, ...rest } = isRecord(ending) ? ending : {};
  const seen = outcome.omit({ error: true, blame: true, trace: true }).safeParse(rest).data ?? { ended: "other" };
  // A result may name the version that made it.
  if (seen.ended !== "threw") return { ...seen, value: seen.value?.replaceAll(packed.manifest.version, "<version>") };

  const error = errorFromProbe(thrown, undefined, clean);
  const lines = stackFromProbe(thrown, undefined).split("\n");
  const frames = lines.filter((line) => /^\s+at /.test(line));
  const blame = (await isNeverTheCallers(error, code, frames[0] ?? "", isOnPurpose === true, packed))
    ? "fault"
    : blameOf(error, isOnPurpose === true, packed);
  const ofPackages = frames.filter((line) => line.includes("/node_modules/")).slice(0, TRACE_LINES);
  const trace = clean([[error.name, error.message].filter(Boolean).join(": "), ...ofPackages].join("\n"));
  return blame ? { ended: "threw", error, blame, trace } : { ended: "other" };
}

/** Undefined for what a call met in the file system or on the network. */
function blameOf(
  { name, code = "", message, problem }: ObservedError,
  isOnPurpose: boolean,
  { manifest }: ReadablePackage,
): UseOutcome["blame"] {
  const lacksOwn = problem?.type === "missing-file" && problem.place.package === manifest.name;
  if (/^E[A-Z_]+$/.test(code) && !code.startsWith("ERR_")) return lacksOwn ? "refusal" : undefined;
  if (isOnPurpose) return "refusal";
  // `new URL` and `JSON.parse` refuse their input as a package's own check would.
  const isSlip = name === "ReferenceError" || (name === "TypeError" && ["", "ERR_INVALID_ARG_TYPE"].includes(code));
  return isSlip || message.startsWith("Maximum call stack") ? "crash" : "refusal";
}

/** What the call itself names, or what only a browser or a bundler defines, may be for the caller to supply. */
async function isNeverTheCallers(
  { name, message, problem, place }: ObservedError,
  code: string,
  topFrame: string,
  isOnPurpose: boolean,
  packed: ReadablePackage,
): Promise<boolean> {
  const { manifest } = packed;
  const given = (code.match(/(["'`])(?:\\.|(?!\1).)*\1|[\w$]+(?=:)/gs) ?? []).flatMap((text) => text.split(/[^\w$-]+/));
  const isInCall = (word: string): boolean => given.includes(word);
  if (name === "ReferenceError") {
    const [, absent] = /^(\S+) is not defined/.exec(message) ?? [];
    if (!absent || isOnPurpose || !place?.package || topFrame.includes("eval at") || isInCall(absent)) return false;
    return (
      problem?.type === "commonjs-in-esm" || !(await import("../environment-names.js")).isOfSomeEnvironment(absent)
    );
  }
  if (problem?.type !== "missing-file" && problem?.type !== "missing-package") return false;
  const asker = problem.importer ?? place;
  if (asker?.package !== manifest.name) return false;
  const isOfFile = problem.type === "missing-file";
  if (isOfFile && (problem.place.package !== manifest.name || isPacked(problem.place.file, packed))) return false;
  if (!isOfFile && (dependencyOn(manifest, problem.name) || problem.name in Object(manifest.peerDependenciesMeta)))
    return false;
  const wanted = isOfFile ? posix.basename(problem.place.file) : problem.specifier;
  const source = String((await packed.read((file) => file === asker.file, LARGEST_PARSED)).get(asker.file) ?? "");
  const isSpelledOut = ['"', "'", "`", "/"].some((before) =>
    ['"', "'", "`"].some((after) => source.includes(before + wanted + after)),
  );
  return (
    isSpelledOut && !isInCall(wanted.replace(/\.\w+$/, "")) && !(isOfFile && problem.by === "fs" && WRITES.test(source))
  );
}
