import { formatAuthority } from "../../base/host-rule.js";
import type { NetworkAttempt, ProjectResult } from "../../model/report.js";
import { configLine } from "../../model/words.js";

const MOST_RULES = 10;

export function blockedIn(project: ProjectResult): NetworkAttempt[] {
  return project.network.filter(({ allowed }) => !allowed);
}

/** The config line that would let these attempts through. */
export function allowLine(attempts: NetworkAttempt[]): string {
  const key = attempts.some(({ phase }) => phase === "test") ? "allow" : "installAllow";
  return configLine(["sandbox", "network", key], [...new Set(attempts.map(ruleFor))].slice(0, MOST_RULES));
}

export function ruleFor({ host, port }: NetworkAttempt): string {
  const isDefault = port === null || ((port === 80 || port === 443) && host !== "host.silo.internal");
  return formatAuthority(host, isDefault ? undefined : port);
}
