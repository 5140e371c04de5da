// What differs when the package is somebody else's: only what is new matters, and what was not reviewed is no pass.
import type { Cause } from "../causes/cause.js";
import { type LeftOutVersion, labelOf, type PackageFacts, type Report, type Trouble } from "../model/report.js";
import { clip } from "../model/words.js";

/** The code of the error that names them. */
export const NOT_REVIEWED = "not-reviewed";

/** Their advice is already for whoever reviews. */
const OWN_ADVICE = ["new-behaviour", "new-install-script", "lost-provenance", "secret-access", "not-checked"];

export function fixInReview({ kind, fix }: Cause, { comparedWith }: PackageFacts): string {
  if (OWN_ADVICE.includes(kind)) return fix;
  if (kind === "not-compared")
    return "name another version with --compare, or review this one alone with --compare none";
  if (kind === "network-blocked") return "find out what it sends there, before you take this version";
  return `check whether your code relies on this${comparedWith ? `, and if it does, change it or stay on ${comparedWith.version}` : ""}`;
}

export function notReviewedIn({
  review,
  packages,
  projects,
}: Pick<Report, "review" | "packages" | "projects">): LeftOutVersion[] {
  const unfinished = (review ? projects : []).flatMap(({ package: label, tests, error, reason: skipped }) => {
    const { name = label, version = "", notCompared } = packages.find((facts) => labelOf(facts) === label) ?? {};
    const [install] = tests;
    const watch = tests.find(({ suite, status }) => suite === "behaviour" && status === "passed");
    const unwatched =
      skipped ?? (install ? `It could not be installed. Its log is ${install.log}.` : "It was not run.");
    const ended = watch?.endedSandbox
      ? "It ended its sandbox as it was loaded, so what it does could not be seen."
      : undefined;
    const reason = error?.message ?? (watch ? (ended ?? notCompared) : unwatched);
    return reason ? [{ name, version, reason }] : [];
  });
  return [...(review?.leftOut ?? []), ...unfinished];
}

export function troubleOfReview(missed: LeftOutVersion[]): Trouble | undefined {
  if (missed.length === 0) return undefined;
  const lines = missed.map(
    ({ name, version, reason }) => `${name}${version && `@${version}`}: ${clip(reason.split("\n", 1)[0] ?? "")}`,
  );
  return {
    code: NOT_REVIEWED,
    message: `${missed.length === 1 ? "This version" : `These ${missed.length} versions`} could not be reviewed:\n${lines.join("\n")}`,
    hint: "Review each by hand. The rest were reviewed.",
  };
}
