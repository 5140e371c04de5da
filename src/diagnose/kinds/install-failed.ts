import type { Cause, Failure } from "../cause.js";
import { clip } from "../words.js";
import { allowLine, blockedIn } from "./network-blocked.js";

/** The line that says most, by preference. */
const COMPLAINTS = [
  /^npm (?:error|ERR!) (?!code |errno |syscall |path |A complete log)(\S.*)/m,
  /(ERR_PNPM_\w+.*)/,
  /^error:? (.+)/m,
  /YN0(?!000|002|004|007|013|060|085|086)\d{3}: [^\w@]*(.+)/,
];

/** Each manager has its own words for one fault, so every install that fails for no known reason shares a key. */
export function installFailed({ test, crash, project }: Failure): Cause | undefined {
  if (test.suite !== "install") return undefined;
  const base = { kind: "install-failed", key: "install", secondary: true } as const;
  const conflict = /Could not resolve dependency:\n.*?(peer.* from \S+)/.exec(crash.text)?.[1];
  if (conflict) {
    return {
      ...base,
      message: `npm cannot satisfy ${clip(conflict)} along with the rest of the tree`,
      fix: "change the ranges in dependencies and peerDependencies until one version suits them all",
    };
  }
  const complaint =
    COMPLAINTS.map((pattern) => pattern.exec(test.output)?.[1]).find(Boolean) ?? test.note ?? crash.headline;
  const blocked = blockedIn(project);
  return {
    ...base,
    message: `the package could not be installed${complaint ? `: ${clip(complaint)}` : ""}`,
    fix:
      blocked.length > 0
        ? `if a dependency comes from outside the registry, allow its host in pkgtest.yaml: ${allowLine(blocked)}`
        : "read the manager's output, and its log files in .pkgtest/",
  };
}
