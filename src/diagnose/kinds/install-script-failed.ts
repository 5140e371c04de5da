import { isDevDependency } from "../../model/dependencies.js";
import { INSTALL_SCRIPTS } from "../../model/install-scripts.js";
import type { Cause, Failure } from "../cause.js";
import { placeOf } from "../crash.js";
import { unresolvedIn } from "../unresolved.js";
import { clip } from "../words.js";
import { allowLine, blockedIn } from "./network-blocked.js";

/** How npm, pnpm, Yarn 1, Yarn Berry and Bun each name the package whose script failed, by name or by folder. */
const CULPRITS = [
  /^npm (?:error|ERR!) path (.+)\n(?:.*\n)?npm (?:error|ERR!) command failed/m,
  /(\S*node_modules\/\S+) (?:pre|post)?install: Failed/,
  /^error (\/.+): Command failed/m,
  /YN0009: \W*?(@?\w[^@\s]*)@.*couldn't be built/,
  /install script from "(.+?)" (?:exited|terminated)/,
  /(@?\w[^@\s]*)@\S+ (?:pre|post)?install: /,
];
const ANY_SCRIPT = /ELIFECYCLE|LIFECYCLE_SCRIPT_FAILED/;

export function installScriptFailed({ test, crash, facts, project }: Failure): Cause | undefined {
  if (test.suite !== "install") return undefined;
  const named = CULPRITS.map((pattern) => pattern.exec(test.output)?.[1]).find(Boolean);
  if (!named && !ANY_SCRIPT.test(test.output)) return undefined;
  const name = named?.includes("node_modules/") ? placeOf(`/${named}`)?.package : named;
  const owner = name ?? facts.name;
  const isOwn = owner === facts.name;
  const scripts = isOwn
    ? facts.manifest.scripts
    : project.audit.installScripts.find((other) => other.name === owner)?.scripts;
  const stages = INSTALL_SCRIPTS.filter((stage) => scripts?.[stage]);
  const stage = stages.findLast((candidate) => crash.text.includes(scripts?.[candidate] ?? "")) ?? stages[0];
  const script = `the ${stage ?? "install"} script${isOwn ? "" : ` of ${owner}`}${stage ? ` (${clip(String(scripts?.[stage]), 100)})` : ""}`;
  const base = { kind: "install-script-failed", key: "install" } as const;

  const command = /command not found: (\S+)|([^\s:]+): (?:command )?not found/.exec(crash.text)?.slice(1).find(Boolean);
  if (command) {
    const isDev = isOwn && isDevDependency(facts.manifest, command);
    return {
      ...base,
      message: `${script} runs "${command}", which ${isDev ? "is only in devDependencies" : "consumers do not have"}`,
      fix: isOwn
        ? `if it is for development, move it to the "prepare" script; otherwise add what provides "${command}" to dependencies`
        : `update ${owner}, or if consumers are expected to have "${command}", add it through sandbox.setup`,
    };
  }
  const unresolved = unresolvedIn(crash);
  if (unresolved && isOwn) {
    const wanted = unresolved.type === "file" ? unresolved.place.file : `"${unresolved.name}"`;
    const remedy = unresolved.type === "file" ? 'pack that file (see "files")' : "add it to dependencies";
    return {
      ...base,
      message: `${script} needs ${wanted}, which is not installed`,
      fix: `${remedy}, or if the script is for development, move it to "prepare"`,
    };
  }
  const blocked = blockedIn(project);
  return {
    ...base,
    secondary: true,
    message: `${script} failed${crash.headline ? `: ${clip(crash.headline)}` : ""}`,
    fix:
      blocked.length > 0
        ? `if it needs the network, allow that in pkgtest.yaml: ${allowLine(blocked)}`
        : isOwn
          ? 'make it work in a fresh install, or if it is for development, move it to "prepare"'
          : `update or replace ${owner}`,
  };
}
