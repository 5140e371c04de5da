import { formatAuthority } from "../../base/host-rule.js";
import { distinct } from "../../base/lists.js";
import type { Action, NetworkAttempt, ProjectResult, SecretAccess } from "../../model/report.js";
import { joinPresent } from "./words.js";

export interface AuditSection {
  label: "secrets" | "scripts" | "network" | "wrote" | "did";
  lines: string[];
}

/** What these projects' installs and tests did, each thing once. Sections with nothing in them are left out. */
export function auditOf(projects: ProjectResult[]): AuditSection[] {
  const gather = (linesOf: (project: ProjectResult) => string[]): string[] => distinct(projects.flatMap(linesOf));
  const attempts = projects.flatMap(({ network }) => network).sort((a, b) => Number(a.allowed) - Number(b.allowed));
  const sections: AuditSection[] = [
    { label: "secrets", lines: gather(({ audit }) => audit.secretAccess.map(describeAccess)) },
    { label: "scripts", lines: gather(({ audit }) => audit.installScripts.flatMap(describeScripts)) },
    { label: "network", lines: distinct(attempts.map(describeAttempt)) },
    { label: "wrote", lines: gather(({ audit }) => audit.filesWritten) },
    { label: "did", lines: gather((project) => actionsOf(project).map(describeAction)) },
  ];
  return sections.filter(({ lines }) => lines.length > 0);
}

export function describeAccess({ decoy, how, phase, host }: SecretAccess): string {
  const action = { read: "read", dns: "sent in a DNS name", request: "sent in a request" }[how];
  return joinPresent([`the decoy ${decoy} was ${action}`, host && `to ${host}`, `during ${phase}`], " ");
}

/** Without those of the install that the other sections have. */
export function actionsOf({ behaviour = [] }: ProjectResult): Action[] {
  return behaviour.filter(({ phase, type }) => phase !== "install" || type === "process");
}

export function describeAction({ type, target, phase, during, code }: Action): string {
  const verb = {
    read: "read",
    write: "changed",
    host: "tried to reach",
    process: "left running",
    program: "started",
    variable: "read the variable",
  }[type];
  const when = { install: "the install", load: `loading ${during ?? "the package"}`, bin: `starting ${during}` }[phase];
  const what = target || (type === "host" ? "an IP address" : "a program");
  return `${when} ${verb} ${what}${code ? ` (${code.package}, ${code.file}:${code.line})` : ""}`;
}

export function targetOf({ host, port }: NetworkAttempt): string {
  return port === null ? host : formatAuthority(host, port);
}

function describeScripts({ name, version, scripts }: ProjectResult["audit"]["installScripts"][number]): string[] {
  const lines = Object.entries(scripts).map(([event, command]) => `${name}@${version} ${event}: ${command}`);
  return lines.length > 0 ? lines : [`${name}@${version}`];
}

function describeAttempt(attempt: NetworkAttempt): string {
  const { phase, allowed, reason } = attempt;
  return `${targetOf(attempt)} ${allowed ? "allowed" : "blocked"} during ${phase}${reason ? ` (${reason})` : ""}`;
}
