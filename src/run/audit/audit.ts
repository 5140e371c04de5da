import { sanitiseLine } from "../../base/sanitise.js";
import { MANAGERS } from "../../managers/index.js";
import { installScriptsOf } from "../../model/install-scripts.js";
import type { Phase } from "../../model/names.js";
import type { NetworkAttempt, ProjectResult } from "../../model/report.js";
import type { OpenBench } from "../bench/open.js";
import type { FileAudit } from "./files.js";

/** Adds what the sandbox's files show of a phase. */
export async function auditFiles(
  { bench, decoys }: OpenBench,
  files: FileAudit,
  phase: Phase,
  { audit }: ProjectResult,
): Promise<void> {
  if (!bench.isAlive) return;
  const { written, reads } = await files.look(phase, decoys, MANAGERS[bench.parts.project.manager.name].ownFiles);
  audit.filesWritten.push(...written.map((file) => sanitiseLine(bench.clean(file))));
  audit.secretAccess.push(...reads.filter(({ decoy }) => !audit.secretAccess.some((known) => known.decoy === decoy)));
}

/** What the gateway served is read on the host, where no install script can hide itself. */
export async function auditTree({ bench, packed, warm }: OpenBench, result: ProjectResult): Promise<void> {
  const tarballs = [packed, ...packed.siblings].map(({ manifest, files }) => ({
    name: manifest.name,
    version: manifest.version,
    scripts: installScriptsOf(manifest, files.includes("binding.gyp")),
  }));
  const all = [...(warm?.served ?? []), ...(await bench.parts.session.served())];
  const served = [...new Map(all.map((each) => [`${each.name}@${each.version}`, each])).values()];
  result.installed = cleaned(
    served.map(({ scripts: _scripts, ...rest }) => rest),
    bench.clean.bind(bench),
  );
  result.audit.installScripts = cleaned(
    [...tarballs, ...served]
      .filter(({ scripts }) => Object.keys(scripts).length > 0)
      .map(({ name, version, scripts }) => ({ name, version, scripts })),
    bench.clean.bind(bench),
  );
}

/** A passed secret can be made part of a host's name, so these are masked too. */
export function auditNetwork({ bench }: OpenBench, result: ProjectResult): void {
  const { session } = bench.parts;
  const attempts = cleaned(session.attempts(), bench.clean.bind(bench));
  const isRepeated = (earlier: NetworkAttempt): boolean =>
    attempts.some(({ host, port, phase }) => host === earlier.host && port === earlier.port && phase === earlier.phase);
  // Those of an install that was tried again stay on record.
  result.network = [...result.network.filter((earlier) => !isRepeated(earlier)), ...attempts];
  result.audit.secretAccess.push(...cleaned(session.secretAccess(), bench.clean.bind(bench)));
}

/** A copy of JSON data with every string cleaned. */
export function cleaned<Value>(value: Value, clean: (text: string) => string): Value {
  return JSON.parse(JSON.stringify(value), (_key, each) => (typeof each === "string" ? clean(each) : each));
}
