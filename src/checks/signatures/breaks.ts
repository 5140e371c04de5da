// Turns the lines that no longer compile into one break for each cause, with its shortest line.

import type { Diagnostic } from "typescript/sync";
import { groupBy } from "../../base/lists.js";
import { oncePer } from "../../base/memoize.js";
import { ANY_VALUE, type Line, lesser, WEIGHTS } from "./line.js";
import type { Lines } from "./lines.js";
import { isPrivateName, type Outline } from "./outline.js";
import type { Broken } from "./protocol.js";

const LONGEST_DECLARATION = 200;
const [MISSING_ONE, MISSING_SOME] = [2741, [2739, 2740]];
const UNKNOWN_IN_LITERAL = [2353, 2561];
const NO_SUCH_MEMBER = [2339, 2551, 2694, 2724, 2305, 2614, 2576, 2341, 2445, 7053];
/** A member is now private, or a callback's parameter now needs a type written. */
const EASILY_MET = [2341, 2445, 7006, 7031];
const WRONG_COUNT = [2554, 2555, 2575];

export interface Failed {
  line: Line;
  error: Diagnostic;
}

interface Context extends Pick<Lines, "passed" | "returned"> {
  last: Outline;
  ours: Outline;
  specifiers: string[];
}

const lastPartOf = (name: string): string => name.slice(name.lastIndexOf(".") + 1);
const byMember = oncePer(
  ({ texts }: Outline) =>
    new Map(
      groupBy(
        [...texts.keys()].filter((name) => name.includes(".")),
        lastPartOf,
      ).map((same) => [lastPartOf(same[0]), same]),
    ),
);
const ownersOf = oncePer(
  (names: Set<string>) => new Set([...names].map((name) => name.slice(0, -lastPartOf(name).length))),
);

export function breaksOf(failed: Failed[], context: Context): Broken[] {
  const rank = ({ weight, example }: Broken): number => WEIGHTS.indexOf(weight) * 1e6 + example.length;
  const all = failed.flatMap((each) => breakOf(each, context) ?? []).sort((a, b) => rank(a.broken) - rank(b.broken));
  const told = new Set<string>();
  return all.flatMap(({ broken, keys }) => {
    const isNew = !keys.some((key) => told.has(key));
    for (const key of keys) told.add(key);
    return isNew ? broken : [];
  });
}

/** `keys` are what it may share with another line that fails for the same cause. */
function breakOf(
  { line, error }: Failed,
  { last, ours, passed, returned, specifiers }: Context,
): { broken: Broken; keys: string[] } | undefined {
  const chain = [error];
  for (let next = error.messageChain?.at(-1); next; next = next.messageChain?.at(-1)) chain.push(next);
  const has = (codes: number[]): Diagnostic | undefined => chain.find(({ code }) => codes.includes(code));
  const quotedIn = (each: Diagnostic | undefined): string[] =>
    [...(each?.text ?? "").matchAll(/'((?:[^']|'(?=[\w$]))*)'/g)].map(([, text = ""]) => text);
  const memberIn = (outline: Outline, member: string, type = ""): string => {
    const [owner] = /^[\w$]+/.exec(type) ?? [];
    const fits = byMember(outline).get(member) ?? [];
    const changed = fits.filter((name) => String(last.texts.get(name)) !== String(ours.texts.get(name)));
    return changed.find((name) => name === `${owner}.${member}`) ?? changed[0] ?? `${owner ?? line.about}.${member}`;
  };

  let { about: name, weight } = line;
  let how: Broken["how"] =
    line.role === "input" ? "input" : line.role === "output" || line.role === "member" ? "output" : "type";
  const lacking = line.role === "input" ? has([MISSING_ONE, ...MISSING_SOME]) : undefined;
  const unknown = line.role === "input" ? has(UNKNOWN_IN_LITERAL) : undefined;
  // What stands in for a class or a type of the language lacks members too, when another type has taken its place.
  if (lacking && /^\{/.test(quotedIn(lacking)[lacking.code === MISSING_ONE ? 1 : 0] ?? "")) {
    const [first = "", second, third] = quotedIn(lacking);
    const member = lacking.code === MISSING_ONE ? first : (/: ([\w$]+)[^:]*$/.exec(lacking.text)?.[1] ?? "");
    const type = (lacking.code === MISSING_ONE ? third : second) ?? "";
    [name, how] = [memberIn(ours, member, type), "required"];
    // Consumers mostly pass on what the package gave them, and that has the new member.
    const owner = name.slice(0, -member.length);
    const isGivenOut = line.builds?.some((each) => returned.has(each)) || ownersOf(returned).has(owner);
    // An optional member may have moved to a type that its own now extends.
    const [wanted] = /^[\w$]+/.exec(type) ?? [];
    const isAdded = !last.texts.has(name) && !last.texts.has(`${wanted}.${member}`);
    if (isAdded && isGivenOut) weight = lesser({ weight }, "rare").weight;
  } else if (unknown) {
    const [member = "", type] = quotedIn(unknown);
    [name, how] = [name.endsWith(`.${member}`) ? name : memberIn(last, member, type), "gone"];
  } else if (line.role === "export" && has(NO_SUCH_MEMBER.concat(2693, 2749, 1192, 1362)))
    [name, how] = [line.exported, "export-gone"];
  else if (line.role === "member" && NO_SUCH_MEMBER.includes(error.code)) how = "gone";
  else if (WRONG_COUNT.includes(error.code)) how = "arguments";
  // An option that takes more than it did is read back by few, and by fewer still from inside something else.
  const readBack = how === "gone" ? -1 : (line.through?.findIndex((each) => passed.has(each)) ?? -1);
  if (readBack >= 0) weight = lesser({ weight }, readBack === 0 ? "rare" : "unlikely").weight;
  // What lies this deep, or needs values that only the package can make, is mostly its inner workings.
  const path = line.exported.split(".");
  const isRemote =
    (line.through?.length ?? 0) + (path.length > 1 ? path.length : 0) > 2 || line.code.split(ANY_VALUE).length > 2;
  if (isRemote || EASILY_MET.includes(error.code)) weight = lesser({ weight }, "rare").weight;
  if (isPrivateName(name.split(".").at(-1) ?? "") || last.internal.has(name)) return undefined;

  const [before, after] = [last, ours].map(({ texts }) => texts.get(how === "export-gone" ? line.about : name));
  const isSame = String(before) === String(after);
  const deepest = chain.at(-1) ?? error;
  const types = quotedIn(deepest).slice(0, 2);
  // A type that has changed shows in every declaration that names it.
  const culprits = isSame && how !== "export-gone" ? changedWithin(before ?? [], last, ours) : [];
  const [culprit] =
    culprits.length === 1 ? culprits : culprits.filter((each) => types.some((type) => type.includes(each)));
  const [shownBefore, shownAfter] = culprit
    ? [last.texts.get(culprit), ours.texts.get(culprit)]
    : isSame
      ? []
      : [before, after];
  const broken: Broken = {
    name: name.slice(0, 300),
    specifier: specifiers[line.entry] ?? "",
    how,
    weight,
    isInCode: line.isInCode === true && (how === "gone" || how === "export-gone"),
    before: shown(shownBefore, shownAfter),
    after: shown(shownAfter, shownBefore),
    error:
      `TS${error.code}: ${(error.code === 2769 || chain.length > 2 ? deepest : error).text.replace(/import\("[^"]*"[^)]*\)\./g, "")}`.slice(
        0,
        300,
      ),
    example: exampleOf(line, specifiers).slice(0, 8000),
  };
  return {
    broken,
    keys: [
      how === "export-gone" ? `export ${name}` : name,
      ...(culprit ? [culprit] : []),
      // What a mapped type requires is declared nowhere, and only the compiler's words show that it is one thing.
      ...(how === "required" && !ours.texts.has(name) && lacking ? [lacking.text] : []),
      ...(how === "export-gone" ? [line.about] : []),
    ],
  };
}

/** The nearest declarations that these texts lead to, and whose own text has changed. */
function changedWithin(texts: string[], last: Outline, ours: Outline): string[] {
  let names = [...new Set(texts.join(" ").match(/[\w$]+/g))].filter((name) => last.mentions.has(name));
  for (let depth = 0; depth < 3; depth++) {
    const changed = names.filter((name) => String(last.texts.get(name)) !== String(ours.texts.get(name)));
    if (changed.length > 0) return changed;
    names = [...new Set(names.flatMap((name) => [...(last.mentions.get(name) ?? [])]))].filter((name) =>
      last.mentions.has(name),
    );
  }
  return [];
}

/** The overloads that the other side lacks, from near where the two begin to differ. */
function shown(texts: string[] | undefined, others: string[] = []): string | undefined {
  if (!texts) return undefined;
  const own = [...new Set(texts)];
  const only = own.filter((text) => !others.includes(text));
  const text = (only.length > 0 ? only : own).join("; ");
  const other = others.find((each) => !texts.includes(each)) ?? "";
  let shared = 0;
  while (shared < text.length && text[shared] === other[shared]) shared++;
  const start = shared > LONGEST_DECLARATION * 0.7 ? shared - 60 : 0;
  return `${start > 0 ? "…" : ""}${text.slice(start, start + LONGEST_DECLARATION)}${text.length > start + LONGEST_DECLARATION ? "…" : ""}`;
}

/** A whole file, with just the imports that the line needs. */
function exampleOf({ code }: Line, specifiers: string[]): string {
  const names = new Map<string, string>();
  const imports: string[] = /\b(Buffer|NodeJS)\b/.test(code) ? ['/// <reference types="node" />'] : [];
  const body = code.replace(/\b_([md])(\d+)\b/g, (found, kind: string, place: string) => {
    if (!names.has(found)) {
      const count = [...names.keys()].filter((each) => each[1] === kind).length;
      const name = `${kind === "m" ? "pkg" : "main"}${count > 0 ? count + 1 : ""}`;
      names.set(found, name);
      imports.push(`import ${kind === "m" ? "* as " : ""}${name} from ${JSON.stringify(specifiers[Number(place)])};`);
    }
    return names.get(found) ?? found;
  });
  return [...imports, body].join("\n");
}
