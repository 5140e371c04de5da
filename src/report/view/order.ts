import { distinct } from "../../base/lists.js";
import type { Finding } from "../../model/report.js";

/** A workspace's packages in the order of their first errors or warnings, and then those that have none. */
export function byFindings<Item>(items: Item[], packageOf: (item: Item) => string, findings: Finding[]): Item[] {
  const faulted = distinct(findings.filter(({ severity }) => severity !== "note").map((finding) => finding.package));
  const placeOf = (item: Item): number => faulted.indexOf(packageOf(item)) + 1 || faulted.length + 1;
  return items.toSorted((a, b) => placeOf(a) - placeOf(b));
}
