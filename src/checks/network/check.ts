// Reports the hosts that the sandbox refused.
import type { ReviewedCause } from "../../causes/cause.js";
import type { NetworkAttempt, PackageFacts, ProjectResult } from "../../model/report.js";
import { listOf } from "../../model/words.js";
import { defineCheck } from "../check.js";
import { allowLine, blockedIn, ruleFor } from "../shared/blocked-hosts.js";

/** Code can make up any number of names, so past this many they share one finding. */
const MAX_FINDINGS = 5;

export const networkCheck = defineCheck({ name: "network", kinds: { "network-blocked": "network blocked" }, review });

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
    const reason = attempts.find((attempt) => attempt.reason)?.reason;
    return {
      kind: "network-blocked",
      fault: `blocked ${group}`,
      circumstance: facts.onBlocked === "fail" ? undefined : "some-consumers",
      message: `${listOf(attempts.map(ruleFor))} was blocked during ${phases}${reason ? ` (${reason})` : ""}`,
      fix: fixFor(attempts, reason),
      projects: seenIn,
    };
  });
}

function fixFor(attempts: NetworkAttempt[], reason = ""): string {
  const setting = /sandbox\.(network\.(deny|allowRegistryTunnel|allowPrivate)|limits\.\w+)/.exec(reason)?.[0];
  if (setting) return `remove the call, or if it is meant, change ${setting} in pkgtest.yaml`;
  if (/TLS|not a host name/.test(reason)) return "remove or correct the call: no setting lets it through";
  return `remove the call, or if it is meant, allow it in pkgtest.yaml: ${allowLine(attempts)}`;
}
