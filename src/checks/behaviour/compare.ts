// Holds what a release did and brought against what the last one did. It is pure.
import { posix } from "node:path";
import { groupBy } from "../../base/lists.js";
import type { Action } from "../../model/report.js";
import type { Release } from "../check.js";
import { type Change, watchIn } from "./observation.js";

/** Under these, a program's own folder is one level further down. */
const SHARED_FOLDER = /^~\/(\.config|\.cache|\.local\/(share|state)|\.npm)\/[^/]+\//;
const MOST_JOINED = 200;

export function newBehaviour(ours: Release, last: Release): Change[] {
  if (!watchIn(ours) || !watchIn(last)) return [];
  const wasThere = new Set([last.manifest.name, ...last.installed.map(({ name }) => name)]);
  const joined = ours.installed.filter(({ name }) => !wasThere.has(name)).slice(0, MOST_JOINED);
  return [
    ...newActions(ours.behaviour, last.behaviour),
    ...newScripts(ours.installScripts, last.installScripts),
    ...joined.map(({ name, version }): Change => ({ type: "joined", target: name, now: version })),
    ...(ours.origins ?? []).flatMap(({ name, now, before }): Change[] => [
      ...(before.hasProvenance && !now.hasProvenance
        ? [{ type: "provenance", target: name, now: now.version, before: before.version } as const]
        : []),
      ...(before.publisher && now.publisher && before.publisher !== now.publisher
        ? [{ type: "publisher", target: name, now: now.publisher, before: before.publisher } as const]
        : []),
    ]),
  ];
}

export function newActions(ours: Action[], last: Action[]): Action[] {
  const isOld = (action: Action): boolean =>
    last.some(
      (old) =>
        old.type === action.type &&
        // A bin loads the package, and so does what loading does.
        (old.phase === action.phase || (old.phase === "load" && action.phase === "bin")) &&
        (identityOf(old) === identityOf(action) || (action.type === "program" && !(old.target && action.target))),
    );
  const fresh = ours.filter((action) => !action.isAllowed && !isOld(action));
  // A program that is left running is told as that.
  const isLeft = (action: Action): boolean =>
    action.type === "program" &&
    fresh.some((other) => other.type === "process" && identityOf(other) === identityOf(action));
  return groupBy(
    fresh.filter((action) => !isLeft(action)),
    (action) => `${action.type} ${identityOf(action)}`,
  ).map(([first]) => first);
}

/** Without what differs from run to run or from version to version. */
export function identityOf({ type, target }: Pick<Action, "type" | "target">): string {
  const steady = (text: string): string =>
    text.replace(/[\w-]*\d[\w-]*(\.\d+)*/g, (word) => (/\d.*\d/.test(word) ? "*" : word));
  if (type === "write") return steady(SHARED_FOLDER.exec(target)?.[0] ?? target);
  if (type === "host") return /^[\d.:]+$/.test(target) ? target : target.replace(/^(?=[a-z-]*\d)[\w-]{12,}\./i, "*.");
  return type === "program" || type === "process" ? posix.basename(target.split(" ")[0] ?? "") : target;
}

export function newScripts(ours: Release["installScripts"], last: Release["installScripts"]): Change[] {
  const linesOf = (all: Release["installScripts"]): { name: string; event: string; line: string }[] =>
    all.flatMap(({ name, scripts }) =>
      Object.entries(scripts).map(([event, command]) => ({ name, event, line: `${event}: ${command}` })),
    );
  const before = linesOf(last);
  return groupBy(linesOf(ours), ({ name, line }) => `${name} ${line}`).flatMap(([{ name, event, line }]): Change[] => {
    const old = before.filter((each) => each.name === name && each.event === event);
    return old.some((each) => each.line === line)
      ? []
      : [{ type: "script", target: name, now: line, before: old[0]?.line }];
  });
}
