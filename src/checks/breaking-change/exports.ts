// What entry points gave when they were loaded or compiled, in the same project, then and now.

import subset from "semver/ranges/subset.js";
import validRange from "semver/ranges/valid.js";
import { groupBy } from "../../base/lists.js";
import { entryPointsOf } from "../../model/entry-points.js";
import { HAS_REQUIRE_ESM } from "../../model/node-features.js";
import { DECLARATION } from "../../model/package-files.js";
import type { Offers, TestResult } from "../../model/report.js";
import type { Release } from "../check.js";
import { MOST_NAMES } from "../shared/loading/protocol.js";
import type { Change } from "./change.js";

/** Compilers and Node add these, and take them away again. */
const MARKS = ["__esModule", "module.exports"];

export function lostExports(ours: Release, last: Release): Change[] {
  const now = new Map(ours.tests.map((test) => [test.name, test]));
  const bySubpath = new Map(
    groupBy(ours.tests, ({ subject }) => subject?.id).map((tests) => [tests[0].subject?.id, tests]),
  );
  const requirable = new Set(
    entryPointsOf(ours.manifest, ours.files, ["node", "module-sync", "require"]).map(({ subpath }) => subpath),
  );
  // Where there are declarations, they say which members are public.
  const isTyped = [ours, last].every(({ files }) => files.some((file) => DECLARATION.test(file)));
  const engines = validRange(last.manifest.engines?.node);
  const couldAlwaysRequireEsm = engines !== null && subset(engines, HAS_REQUIRE_ESM);

  const changes = last.tests.flatMap(({ name, subject, offers }): Change[] => {
    const others: TestResult[] = bySubpath.get(subject?.id) ?? [];
    // A subpath that is gone, or that now fails, is another finding.
    if (!offers || !subject || subject.role === "incidental" || !others.some(({ status }) => status === "passed"))
      return [];
    const [subpath, test, { via }] = [subject.id, now.get(name), offers];
    if (test)
      return test.offers
        ? [...lostNames(subpath, offers, test.offers), ...(isTyped ? [] : lostMembers(subpath, offers, test.offers))]
        : [];
    if (via === "types") return others.some(({ suite }) => suite === "types") ? [] : [{ type: "types", subpath }];
    // A run with --mod-type makes one kind of load where the package offers it, and the other only where it does not.
    if (via === "import")
      return ours.moduleTypes.includes("esm") && !subject.file?.endsWith(".json") && !requirable.has(subpath)
        ? [{ type: via, subpath }]
        : [];
    const onlyOlderNode = requirable.has(subpath);
    return (onlyOlderNode && couldAlwaysRequireEsm) || !ours.moduleTypes.includes("commonjs")
      ? []
      : [{ type: via, subpath, onlyOlderNode }];
  });

  const ofValues = new Set(
    changes.filter(({ type }) => type !== "type-name").map(({ subpath, name }) => `${subpath} ${name}`),
  );
  const distinct = changes.filter(
    ({ type, subpath, name }) => type !== "type-name" || !ofValues.has(`${subpath} ${name}`),
  );
  // Of the two ways to load, an import shows a lost name by failing, and a require shows a lost function best.
  return groupBy(distinct, ({ type, subpath, name }) => `${type} ${subpath} ${name}`).map(
    (same) => same.find(({ type, method }) => method === (type === "callable" ? "require" : "import")) ?? same[0],
  );
}

function lostNames(subpath: string, before: Offers, now: Offers): Change[] {
  const kept = new Set([...now.names, ...(now.inherited ?? []), ...MARKS]);
  const unseen = before.names.filter((name) => !kept.has(name));
  const lost = now.isPartial ? [] : unseen;
  const isUnknown = before.names.length >= MOST_NAMES || (now.isPartial && unseen.length > 0);
  if (before.via === "types") {
    return lost
      .filter((name) => !/^(default|prototype|_.*)$/.test(name))
      .map((name) => ({ type: "type-name", subpath, name }));
  }
  const method = before.via;
  const isUncallable = before.isCallable && !now.isCallable && !lost.includes("default");
  const typeOf = (name: string): Change["type"] => {
    if (name === "default" && before.isDefaultInvented) return "invented-default";
    return name.startsWith("_") ? "private-name" : "name";
  };
  return [
    ...lost.map((name) => ({ type: typeOf(name), subpath, name, method })),
    ...(isUncallable ? [{ type: "callable" as const, subpath, method }] : []),
    ...(isUnknown ? [{ type: "unlisted-names" as const, subpath }] : []),
  ];
}

/** Only those of an export that is still there, and whose members could be listed. */
function lostMembers(subpath: string, before: Offers, now: Offers): Change[] {
  const method = before.via === "require" ? "require" : "import";
  return Object.entries(before.members ?? {}).flatMap(([owner, names]) => {
    const kept = Object.hasOwn(now.members ?? {}, owner) ? now.members?.[owner] : undefined;
    return names
      .filter((name) => kept && !kept.includes(name))
      .map((name): Change => ({ type: "member", subpath, name: `${owner}.${name}`, method }));
  });
}
