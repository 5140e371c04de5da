import { isRecord } from "../../base/records.js";
import type { Cause, ReviewedCause } from "../../causes/cause.js";
import type { PackageFacts } from "../../model/report.js";
import type { ApiChange } from "../check.js";
import { fixForBreak } from "../shared/break-fix.js";
import type { Broken, Compared } from "./protocol.js";

const STANDING: Record<Broken["weight"], Pick<Cause, "circumstance" | "level">> = {
  use: { circumstance: "breaks" },
  rare: { circumstance: "may-break" },
  unlikely: { level: "note" },
};

/** Past this many, the warnings are one finding, so that they do not bury the errors. */
const MOST_APART = 20;

export function causesOf(all: Broken[], facts: PackageFacts): ReviewedCause[] {
  // Loading has shown that these are gone from the code too.
  const lost = (facts.comparison?.changes["breaking-change"] ?? []).filter(isRecord);
  const isTold = ({ how, name, specifier }: Broken): boolean =>
    how === "export-gone" &&
    lost.some(
      (each) =>
        (each.type === "name" && each.name === name.split(".")[0]) ||
        (each.type === "subpath" && facts.name + String(each.subpath).slice(1) === specifier),
    );
  return all
    .filter((each) => !isTold(each))
    .map((each) => ({
      ...causeOf(each, facts, all.length > MOST_APART),
      ...STANDING[each.weight],
      example: each.example,
      projects: [],
    }));
}

export function inWords(broken: Broken): ApiChange {
  const isLost = broken.how === "gone" || broken.how === "export-gone";
  return isLost ? { type: "lost", text: nameOf(broken) } : { type: "changed", text: sentenceOf(broken) };
}

export function notCompared({
  problem,
  isCutShort,
  untold,
}: Partial<Compared> & { problem?: string }): ReviewedCause[] {
  const messages = [
    problem && `the types were not compared with the last release's. ${problem}`,
    isCutShort && "only a part of the types was compared with the last release's, since the number of lines is limited",
    untold && `${untold} more declarations have changed than are reported`,
  ];
  return messages.flatMap((message, place) =>
    message
      ? {
          kind: "not-compared",
          fault: `signatures ${place}`,
          level: "warning",
          message,
          fix: 'compare the declarations by hand, or leave "signatures" out of checks.suites',
          projects: [],
        }
      : [],
  );
}

function causeOf(broken: Broken, facts: PackageFacts, isOneOfMany: boolean): Cause {
  const { how, name, specifier, weight, before, after, error } = broken;
  if (how === "export-gone") {
    // The same fault as when the two lists of names show it, so that they are one finding with one fingerprint.
    return {
      kind: "breaking-change",
      fault: `breaking type-name  ${name} undefined`,
      group: "breaking type-name  undefined",
      hashedAs: "may-break",
      item: specifier === facts.name ? nameOf(broken) : `${nameOf(broken)} from "${specifier}"`,
      message: (items) => `the declarations no longer export ${items}`,
      fix: fixForBreak("export it again", facts),
    };
  }
  const lines = [before && `before: ${before}`, after && `after:  ${after}`, error].filter(Boolean).join("\n");
  const base = {
    kind: "breaking-change",
    fault: `signature ${name} ${how}`,
    fix: fixForBreak(how === "required" ? "make it optional" : "declare it as it was", facts),
  };
  const message = `${sentenceOf(broken)}\n${lines}`;
  // Many are meant in a major, and one note lists them.
  const isMajor = facts.comparison?.bump === "major";
  if (weight !== "unlikely" && !isMajor && !(isOneOfMany && weight === "rare")) return { ...base, message };
  return {
    ...base,
    group: `signatures ${isMajor || weight}`,
    item: name,
    message: (names) => (names === name ? message : `the types of ${names} have changed. In the example, ${message}`),
  };
}

function nameOf({ name, specifier }: Broken): string {
  return name.replace(/^default\./, "") || specifier;
}

function sentenceOf(broken: Broken): string {
  const name = nameOf(broken).replace(/^(.*)\.constructor$/, "new $1()");
  const sentences: Record<Broken["how"], string> = {
    gone: `${name} is no longer declared`,
    "export-gone": `${name} is no longer exported`,
    required: `${name} is now required`,
    arguments: `${name} now takes another number of arguments`,
    input: `${name} no longer accepts all that it did`,
    output: `${name} now gives a type that it did not`,
    type: `the type ${name} can no longer be written as it was`,
  };
  return sentences[broken.how];
}
