import { groupBy } from "../base/lists.js";
import { workedBefore } from "../causes/cause.js";
import { faultId } from "../causes/fault-id.js";
import type { Finding, PackageFacts } from "../model/report.js";
import { type Seen, shippedAmong } from "./shipped.js";

interface Ages {
  isShipped(seen: Seen): boolean;
  /** A fault has shipped only if it has wherever it shows. It is new if the last release was tried there without it. */
  sinceOf(seen: Seen): Finding["since"];
}

/** `heard` are those of `all` that no line of `checks.ignore` names. */
export function ageAmong(heard: Seen[], all: Seen[], facts: PackageFacts): Ages {
  const { comparison } = facts;
  if (!comparison) return { isShipped: () => false, sinceOf: () => undefined };
  const worked = ({ failure }: Seen): boolean => failure !== undefined && workedBefore({ ...failure, facts });
  // The reports of older releases say no more than which faults the last release has.
  const isShipped = comparison.shipped
    ? shippedAmong(all, comparison.shipped)
    : (seen: Seen) => comparison.faults.includes(faultId(seen.cause)) && !worked(seen);
  const isTried = (seen: Seen): boolean =>
    seen.projects.length === 0 ||
    seen.cause.circumstance === "breaks-dependent" ||
    seen.projects.some(({ id }) => comparison.projects.includes(id)) ||
    worked(seen);
  const ages = new Map(
    groupBy(heard, ({ cause }) => cause.fault).map((same): [string, Finding["since"]] => {
      const others = same.filter((seen) => !isShipped(seen));
      return [same[0].cause.fault, others.length === 0 ? "shipped" : others.some(isTried) ? "new" : undefined];
    }),
  );
  return { isShipped, sinceOf: ({ cause }) => ages.get(cause.fault) };
}
