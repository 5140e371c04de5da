import type { ReviewedCause } from "../../causes/cause.js";
import type { Action, PackageFacts, ProjectResult } from "../../model/report.js";
import { clip, listOf } from "../../model/words.js";
import { codeInWords, packageInWords } from "../shared/who-did-it.js";
import { identityOf } from "./compare.js";
import { type Change, watchIn } from "./observation.js";

type Words = [verb: (targets: string) => string, level?: "warning"];

const KIND = "new-behaviour";
const WORDS: Record<Action["type"], Words> = {
  read: [(files) => `reads the credentials in ${files}`],
  write: [(files) => `changes ${files}, outside the project`],
  host: [(hosts) => `tries to reach ${hosts}`],
  process: [(commands) => `leaves a process running: ${commands}`],
  program: [(commands) => `starts a program: ${commands}`, "warning"],
  variable: [(names) => `reads the token in ${names}`, "warning"],
};
const UNNAMED: Partial<Record<Action["type"], string>> = {
  host: "an IP address",
  program: "it ended too soon to be named",
};

/** `project` is the one that was watched. */
export function causeOf(change: Change, facts: PackageFacts, project: ProjectResult): ReviewedCause[] {
  if ("phase" in change) {
    // The check of the decoys tells of these, whatever the last release did.
    const isTold = change.type === "read" && project.audit.secretAccess.some(({ decoy }) => decoy === change.target);
    return isTold ? [] : [causeOfAction(change, facts, project)];
  }
  const { type, target, now, before } = change;
  const who = packageInWords(target, facts.manifest, project.installed);
  const base = { level: "warning", projects: [project] } as const satisfies Partial<ReviewedCause>;
  if (type === "script") {
    return [
      {
        ...base,
        kind: "new-install-script",
        fault: `install script ${target} ${now}`,
        message: before
          ? `an install script of ${who} has changed from "${clip(before, 150)}" to "${clip(now, 150)}"`
          : `${who} ${facts.comparedWith ? "brings a new" : "has an"} install script, "${clip(now, 150)}"`,
        fix: facts.review
          ? "read the script before you allow it to run, or install with scripts off"
          : `${target === facts.name ? "do without it" : "read it, or do without that package"}; if it is meant, say so in the changelog and accept this`,
        audience: { breaks: "whoever lets install scripts run, or has to approve them" },
      },
    ];
  }
  if (type !== "provenance") return [];
  return [
    {
      ...base,
      kind: "lost-provenance",
      fault: `provenance ${target} ${now}`,
      message: `${target} ${before} was published with a provenance attestation, and ${now} has none`,
      fix: "check that its repository has this release, since a stolen token publishes without one",
      audience: { breaks: "" },
    },
  ];
}

function causeOfAction(action: Action, facts: PackageFacts, project: ProjectResult): ReviewedCause {
  const { type, target, phase, during, code } = action;
  const [verb, level] = WORDS[type];
  const when = {
    install: "installing the package",
    load: `loading ${during ?? facts.name}`,
    bin: `starting ${during ?? "a bin"}`,
  }[phase];
  const scripted = project.audit.installScripts.map(({ name }) =>
    packageInWords(name, facts.manifest, project.installed),
  );
  const who =
    phase === "install"
      ? `The install scripts are those of ${listOf(scripted)}`
      : code
        ? `It is done by ${codeInWords(code, facts.manifest, project.installed)}`
        : "Node's own functions did not show which package does it";
  const last = facts.comparedWith?.version;
  const allow =
    type === "host" && target ? "allow the host in sandbox.network" : "say so in the changelog, and accept this";
  return {
    kind: KIND,
    fault: `${phase === "install" ? phase : "load"} ${type} ${identityOf(action)}`,
    // The check of the network has a warning for the same host.
    group: type === "host" ? `blocked ${target}` : `${KIND} ${type} ${phase} ${code?.package}`,
    // With nothing to hold it against, it may be what the package is for.
    level: last ? level : "warning",
    item: clip(target, 120) || UNNAMED[type],
    message: (targets) =>
      `${when} ${last ? "now " : ""}${verb(targets)}${last ? `, which ${last} did not` : ""}. ${who}`,
    fix: facts.review
      ? `read that code before you take this version${last ? `, and until then stay on ${last}` : ""}`
      : `find out why. If nobody meant it, do not publish; if it is meant, do it when a function is called, or ${allow}`,
    audience: {
      breaks: `whoever ${{ install: "lets install scripts run", load: "imports it", bin: "runs that command" }[phase]}`,
    },
    projects: [project],
  };
}

/** A load that fails in the exports suite too is a finding there, which a review does not show. */
export function notWatched(facts: PackageFacts, project: ProjectResult): ReviewedCause[] {
  const passed = new Set(
    project.tests.flatMap(({ suite, status, name }) => (suite === "exports" && status === "passed" ? name : [])),
  );
  const base = { kind: "not-checked", projects: [], audience: { breaks: "" } };
  const { otherSystem } = facts.review ?? {};
  const causes = (watchIn(project)?.unloaded ?? [])
    .filter((name) => facts.review || passed.has(name))
    .map(
      (name): ReviewedCause => ({
        ...base,
        fault: `not watched ${name}`,
        group: "not watched",
        level: facts.review && !otherSystem ? "warning" : "note",
        item: `"${name}"`,
        message: (loads) =>
          `${loads} did not finish while it was watched, so what it does after that point was not seen`,
        fix: "read the log of the behaviour suite, and the code that comes after the error",
      }),
    );
  if (!otherSystem) return causes;
  const message = `${facts.name} is for ${otherSystem}, so only its install scripts and its JavaScript were watched, on Linux`;
  return [
    ...causes,
    { ...base, fault: "other system", level: "note", message, fix: "nothing: no sandbox can run its native code" },
  ];
}
