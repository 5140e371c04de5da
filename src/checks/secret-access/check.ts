// Reports the decoy credentials that code read or sent out.
import type { ReviewedCause } from "../../causes/cause.js";
import type { PackageFacts, ProjectResult, SecretAccess } from "../../model/report.js";
import { listOf } from "../../model/words.js";
import { defineCheck } from "../check.js";
import { codeInWords } from "../shared/who-did-it.js";

export const secretAccessCheck = defineCheck({
  name: "secret-access",
  order: -2,
  isInReviews: true,
  kinds: { "secret-access": "secret access" },
  review,
});

/** One finding, since one stealer takes many decoys. */
function review(facts: PackageFacts, projects: ProjectResult[]): ReviewedCause[] {
  const seenIn = projects.filter(({ audit }) => audit.secretAccess.length > 0);
  const accesses = seenIn.flatMap(({ audit }) => audit.secretAccess);
  if (accesses.length === 0) return [];

  const deeds = [...new Set(accesses.map(deedOf))].slice(0, 4).map((deed) => {
    const decoys = accesses.filter((access) => deedOf(access) === deed).map(({ decoy }) => decoy);
    return `${listOf(decoys)} ${new Set(decoys).size > 1 ? "were" : "was"} ${deed}`;
  });
  const suspects = accesses.some(({ phase }) => phase === "install")
    ? seenIn.flatMap(({ audit }) => audit.installScripts.map(({ name, version }) => `${name}@${version}`))
    : [];
  const [code] = seenIn.flatMap(({ behaviour = [], installed }) =>
    behaviour.flatMap(({ target, code: by }) =>
      by && accesses.some(({ decoy, host }) => target === decoy || target === host)
        ? codeInWords(by, facts.manifest, installed)
        : [],
    ),
  );
  const where =
    suspects.length > 0 ? `the install scripts of ${listOf(suspects)}` : (code ?? "the package and its dependencies");
  return [
    {
      kind: "secret-access",
      fault: `decoys ${[...new Set(accesses.map(({ decoy, how, host }) => `${decoy} ${how} ${host}`))].sort()}`,
      message: `code in the sandbox accessed the fake credentials that pkgtest puts there: ${deeds.join("; ")}${code ? `. It is done by ${code}` : ""}`,
      fix: `find the code that does it in ${where}, and until then install it nowhere that holds real credentials`,
      projects: seenIn,
    },
  ];
}

function deedOf({ how, host = "a host", phase }: SecretAccess): string {
  const deed = { read: "read", dns: `sent in a DNS lookup of ${host}`, request: `sent to ${host}` }[how];
  return `${deed} during the ${phase === "test" ? "tests" : phase}`;
}
