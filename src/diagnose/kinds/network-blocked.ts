import { formatAuthority } from "../../base/host-rule.js";
import type { Finding } from "../../model/finding.js";
import type { NetworkAttempt, PackageFacts, ProjectResult } from "../../model/report.js";
import { audienceOf } from "../audience.js";
import { TITLES } from "../titles.js";
import { configLine, listOf } from "../words.js";

/** Code can make up any number of names, so past this many they share one finding. */
const MAX_FINDINGS = 5;

export function networkBlocked(facts: PackageFacts, projects: ProjectResult[]): Finding[] {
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
      severity: facts.onBlocked === "fail" ? "error" : "warning",
      title: TITLES["network-blocked"],
      package: facts.name,
      message: `${listOf(attempts.map(ruleFor))} was blocked during ${phases}${reason ? ` (${reason})` : ""}`,
      fix: fixFor(attempts, reason),
      projects: seenIn.map(({ id }) => id),
      tests: [],
      breaks: audienceOf(seenIn, projects),
      rerun: seenIn[0]?.rerun,
    };
  });
}

export function blockedIn(project: ProjectResult): NetworkAttempt[] {
  return project.network.filter(({ allowed }) => !allowed);
}

/** The config line that would let these attempts through. */
export function allowLine(attempts: NetworkAttempt[]): string {
  const key = attempts.some(({ phase }) => phase === "test") ? "allow" : "installAllow";
  return configLine(["sandbox", "network", key], [...new Set(attempts.map(ruleFor))].slice(0, 2 * MAX_FINDINGS));
}

function fixFor(attempts: NetworkAttempt[], reason = ""): string {
  const setting = /sandbox\.(network\.(deny|allowRegistryTunnel|allowPrivate)|limits\.\w+)/.exec(reason)?.[0];
  if (setting) return `remove the call, or if it is meant, change ${setting} in pkgtest.yaml`;
  if (/TLS|not a host name/.test(reason)) return "remove or correct the call: no setting lets it through";
  return `remove the call, or if it is meant, allow it in pkgtest.yaml: ${allowLine(attempts)}`;
}

function ruleFor({ host, port }: NetworkAttempt): string {
  const isDefault = port === null || ((port === 80 || port === 443) && host !== "host.silo.internal");
  return formatAuthority(host, isDefault ? undefined : port);
}
