import { sanitiseLine } from "../../base/sanitise.js";
import { MANAGERS } from "../../managers/index.js";
import { installScriptsOf } from "../../model/install-scripts.js";
import { asInstalled } from "../../model/installed-package.js";
import type { Phase } from "../../model/names.js";
import type { PackedPackage } from "../../model/package.js";
import type { NetworkAttempt, ProjectResult } from "../../model/report.js";
import type { OpenSandbox } from "../sandbox/open.js";
import type { Decoys } from "./decoys.js";
import type { FileAudit } from "./files.js";

/** Adds what the sandbox's files show of a phase. */
export async function auditFiles(
  { project, steps, decoys, files }: OpenSandbox & { decoys: Decoys; files: FileAudit },
  phase: Phase,
  { audit }: Pick<ProjectResult, "audit">,
): Promise<void> {
  if (!steps.isAlive) return;
  const { written, reads } = await files.look(phase, decoys, MANAGERS[project.manager.name].ownFiles);
  audit.filesWritten.push(...written.map((file) => sanitiseLine(steps.clean(file))));
  audit.secretAccess.push(...reads.filter(({ decoy }) => !audit.secretAccess.some((known) => known.decoy === decoy)));
}

/** What the gateway served is read on the host, where no install script can hide itself. */
export async function auditTree(
  { steps, session }: OpenSandbox,
  packed: PackedPackage,
  result: ProjectResult,
): Promise<void> {
  const tarballs = [packed, ...packed.siblings].map(({ manifest, files }) => ({
    name: manifest.name,
    version: manifest.version,
    scripts: installScriptsOf(manifest, files.includes("binding.gyp")),
  }));
  const all = await session.served();
  const served = [...new Map(all.map((each) => [`${each.name}@${each.version}`, each])).values()];
  result.installed = cleaned(
    [
      ...packed.siblings.map(({ manifest }) => asInstalled(manifest)),
      ...served.map(({ scripts: _scripts, ...rest }) => rest),
    ],
    steps.clean,
  );
  result.audit.installScripts = cleaned(
    [...tarballs, ...served]
      .filter(({ scripts }) => Object.keys(scripts).length > 0)
      .map(({ name, version, scripts }) => ({ name, version, scripts })),
    steps.clean,
  );
}

/** A passed secret can be made part of a host's name, so these are masked too. */
export function auditNetwork({ steps, session }: Pick<OpenSandbox, "steps" | "session">, result: ProjectResult): void {
  const attempts = cleaned(session.attempts(), steps.clean);
  const isRepeated = (earlier: NetworkAttempt): boolean =>
    attempts.some(({ host, port, phase }) => host === earlier.host && port === earlier.port && phase === earlier.phase);
  // Those of an install that was tried again stay on record.
  result.network = [...result.network.filter((earlier) => !isRepeated(earlier)), ...attempts];
  result.audit.secretAccess.push(...cleaned(session.secretAccess(), steps.clean));
}

/** A copy of JSON data with every string cleaned. */
function cleaned<Value>(value: Value, clean: (text: string) => string): Value {
  return JSON.parse(JSON.stringify(value), (_key, each) => (typeof each === "string" ? clean(each) : each));
}
