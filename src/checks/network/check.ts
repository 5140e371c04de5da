// Reports the hosts that the sandbox refused.
import type { ReviewedCause } from "../../causes/cause.js";
import type { NetworkAttempt, PackageFacts, ProjectResult } from "../../model/report.js";
import { listOf } from "../../model/words.js";
import { defineCheck } from "../check.js";
import { allowLine, blockedIn, ruleFor } from "../shared/blocked-hosts.js";

/** Code can make up any number of names, so past this many they share one finding. */
const MAX_FINDINGS = 5;

export const networkCheck = defineCheck({
  name: "network",
  isInReviews: true,
  kinds: { "network-blocked": "network blocked" },
  review,
});

function review(facts: PackageFacts, all: ProjectResult[]): ReviewedCause[] {
  // What old versions of the dependencies reach for is not what an install brings today.
  const projects = all.filter(({ variant }) => variant !== "lowest-versions");
  const hosts = [...new Set(projects.flatMap(blockedIn).map(({ host }) => host))].sort();
  const groups = hosts.length > MAX_FINDINGS ? [hosts] : hosts.map((host) => [host]);
  return groups.map((group) => {
    const names = new Set(group);
    const attemptsIn = (project: ProjectResult) => blockedIn(project).filter(({ host }) => names.has(host));
    const seenIn = projects.filter((project) => attemptsIn(project).length > 0);
    const attempts = seenIn.flatMap(attemptsIn);
    const phases = listOf(attempts.map(({ phase }) => (phase === "test" ? "the tests" : `the ${phase}`)));
    const { reason, code } = attempts.find((attempt) => attempt.reason) ?? {};
    return {
      kind: "network-blocked",
      fault: `blocked ${group}`,
      level: facts.onBlocked === "fail" ? undefined : "warning",
      message: `${listOf(attempts.map(ruleFor))} was blocked during ${phases}${reason ? ` (${reason})` : ""}`,
      fix: fixFor(attempts, code),
      projects: seenIn,
    };
  });
}

function fixFor(attempts: NetworkAttempt[], code: string | undefined): string {
  if (code === "malformed") return "remove or correct the call: no setting lets it through";
  if (code && code !== "offline") return `remove the call, or if it is meant, change ${code} in pkgtest.yaml`;
  return `remove the call, or if it is meant, allow it in pkgtest.yaml: ${allowLine(attempts)}`;
}
