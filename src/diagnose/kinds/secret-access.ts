import type { Finding } from "../../model/finding.js";
import type { PackageFacts, ProjectResult, SecretAccess } from "../../model/report.js";
import { audienceOf } from "../audience.js";
import { TITLES } from "../titles.js";
import { listOf } from "../words.js";

/** One finding, since one stealer takes many decoys. */
export function secretAccess(facts: PackageFacts, projects: ProjectResult[]): Finding[] {
  const seenIn = projects.filter(({ audit }) => audit.secretAccess.length > 0);
  const accesses = seenIn.flatMap(({ audit }) => audit.secretAccess);
  if (accesses.length === 0) return [];

  const deeds = [...new Set(accesses.map(deedOf))].slice(0, 4).map((deed) => {
    const decoys = accesses.filter((access) => deedOf(access) === deed).map(({ decoy }) => decoy);
    return `${listOf(decoys)} ${deed}`;
  });
  const suspects = accesses.some(({ phase }) => phase === "install")
    ? seenIn.flatMap(({ audit }) => audit.installScripts.map(({ name, version }) => `${name}@${version}`))
    : [];
  const where = suspects.length > 0 ? `the install scripts of ${listOf(suspects)}` : "the package and its dependencies";
  return [
    {
      kind: "secret-access",
      severity: "error",
      title: TITLES["secret-access"],
      package: facts.name,
      message: `decoy credentials were touched: ${deeds.join("; ")}`,
      fix: `find the code that does it in ${where}, and until then install it nowhere that holds real credentials`,
      projects: seenIn.map(({ id }) => id),
      tests: [],
      breaks: audienceOf(seenIn, projects),
      rerun: seenIn[0]?.rerun,
    },
  ];
}

function deedOf({ how, host = "a host", phase }: SecretAccess): string {
  const deed = { read: "read", dns: `sent in a DNS lookup of ${host}`, request: `sent to ${host}` }[how];
  return `${deed} during the ${phase === "test" ? "tests" : phase}`;
}
