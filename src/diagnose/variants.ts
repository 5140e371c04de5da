// A test that fails in a variant of a project, and not in the project itself, needs what the variant goes without.
import type { Cause, Failure } from "../causes/cause.js";
import { optionalPeersOf } from "../model/dependencies.js";
import type { ProjectResult } from "../model/report.js";
import { VARIANTS, type VariantName } from "../model/variants.js";
import { BREAKING, listOf, quoted, subjectInWords } from "../model/words.js";

const NEEDS: Record<VariantName, (failure: Failure) => Cause> = {
  "no-scripts": needsInstallScripts,
  "no-optional-peers": needsOptionalPeer,
  "lowest-versions": lowestNotInstalled,
};

export function variantNeed(failure: Failure): Cause | undefined {
  const { test, project, projects, runs } = failure;
  // Where the user turned scripts off, another of their entries may have them on.
  const variant = project.variant ?? (project.installScripts ? undefined : "no-scripts");
  // A variant with a suite of its own makes its own comparison.
  if (!variant || (VARIANTS[variant].suite && test.suite !== "install")) return undefined;
  const isTwin = (other: ProjectResult): boolean =>
    !other.variant && other.installScripts && other.node === project.node && other.layout === project.layout;
  const twins = runs.filter((run) => isTwin(run.project)).map((run) => run.test);
  const problem = test.error?.problem;
  const isMissing = problem?.type === "missing-file" || problem?.type === "missing-package";
  // A twin that fails in another way has got further, and has its own finding.
  const isShown = twins.some(
    (twin) => twin.status === "passed" || (project.variant && isMissing && twin.error?.problem?.type !== problem.type),
  );
  // With nothing to compare, a variant proves little against the package. In a shard its twin may be elsewhere.
  const isPresumed = project.variant && twins.length === 0 && (!projects.some(isTwin) || isMissing);
  if (!isShown && !isPresumed) return undefined;
  return { circumstance: project.variant && "need-met", ...NEEDS[variant](failure) };
}

function needsInstallScripts({ test, project, facts }: Failure): Cause {
  const scripted = project.audit.installScripts.map(({ name }) => name);
  const named = scripted.filter((name) => name === test.error?.place?.package);
  const owners = listOf(named.length > 0 ? named : scripted) || facts.name;
  return {
    kind: "needs-install-scripts",
    fault: "needs scripts",
    group: `needs scripts ${project.variant}`,
    item: test.subject ? subjectInWords(test.subject.id) : test.name,
    message: (subjects) =>
      `the install scripts of ${owners} must run for ${subjects} to work, and npm 12, pnpm 10 and later, Yarn Berry and Bun block those by default`,
    fix: "ship what the script makes (binaries can go in optional dependencies, one for each platform), or tell users to approve the script",
  };
}

function needsOptionalPeer({ test, facts }: Failure): Cause {
  const peers = optionalPeersOf(facts.manifest);
  const problem = test.error?.problem;
  const named = peers.filter((name) => problem?.type === "missing-package" && problem.name === name);
  const [peer, ...others] = (named.length > 0 ? named : peers).map(quoted);
  const { id = test.name, role } = test.subject ?? {};
  const isMain = role === "root" || role === "bin";
  const needed = others.length > 0 ? "one of the optional peers" : peer;
  return {
    kind: "needs-optional-peer",
    fault: `needs peer ${named} ${id}`,
    group: isMain ? `needs peer ${named}` : "subpaths need peers",
    item: isMain ? subjectInWords(id) : `${subjectInWords(id)} needs ${needed}`,
    message: (subjects) =>
      isMain
        ? `${subjects} cannot load without ${needed}, which package.json marks as optional`
        : `some subpaths load only when an optional peer is installed: ${subjects}`,
    fix: isMain
      ? `load it only in the function that needs it, or make it a required peer${BREAKING}`
      : "nothing, if the README says which peer each subpath needs",
  };
}

/** An old version may not build on this Node, which says nothing of whether the package works with it. */
function lowestNotInstalled(): Cause {
  return {
    kind: "not-checked",
    fault: "lowest versions not installed",
    circumstance: "untested",
    message: "the lowest versions of the dependencies could not be installed, so the package was not tried with them",
    fix: "read the manager's output, and raise the range of the dependency that it names",
  };
}
