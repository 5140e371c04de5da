// What an install or a watched step did, as seen from outside its processes.
import { distinct } from "../../base/lists.js";
import { sanitiseLine } from "../../base/sanitise.js";
import type { Action, Audit, NetworkAttempt } from "../../model/report.js";
import type { StepResult } from "../../model/suite.js";
import type { OpenSandbox } from "../sandbox/open.js";
import { auditFiles } from "./audit.js";
import type { Decoys } from "./decoys.js";
import type { FileAudit } from "./files.js";

type Audited = OpenSandbox & { decoys: Decoys; files: FileAudit };

const TEMPORARY = /^\/(tmp|dev\/shm)\/|^… and/;
const MOST_OF_A_TYPE = 50;

/** Without a script, all that happens in an install is the manager's doing. `seen` is what its steps have. */
export function behaviourOfInstall(
  open: Audited,
  { installScripts, filesWritten, secretAccess }: Audit,
  seen: Action[] = [],
): Action[] {
  if (installScripts.length === 0) return [];
  const reads = secretAccess.filter(({ how }) => how === "read").map(({ decoy }) => decoy);
  return [...actionsOf("install", open, { reads, written: filesWritten, attempts: open.session.attempts() }), ...seen];
}

/** `audit` gets the reads that count whenever they happen, since the decoys are made unread for each step. */
export async function watched(
  open: Audited,
  phase: Action["phase"],
  audit: Audit,
  run: () => Promise<StepResult>,
): Promise<StepResult> {
  const { files, decoys, session, steps } = open;
  await auditFiles(open, "test", { audit });
  const changes = await files.watch(decoys);
  const counts = new Set(session.attempts().map((attempt) => JSON.stringify(attempt)));
  const result = await run();
  const attempts = session.attempts().filter((attempt) => !counts.has(JSON.stringify(attempt)));
  const ofFiles = steps.isAlive ? await changes() : { reads: [], written: [] };
  return { ...result, behaviour: [...actionsOf(phase, open, { ...ofFiles, attempts }), ...(result.behaviour ?? [])] };
}

function actionsOf(
  phase: Action["phase"],
  { steps }: Audited,
  { reads, written, attempts }: { reads: string[]; written: string[]; attempts: NetworkAttempt[] },
): Action[] {
  const of = (type: Action["type"], targets: string[], isAllowed?: boolean): Action[] =>
    distinct(targets)
      .slice(0, MOST_OF_A_TYPE)
      .map((target) => ({ type, target: sanitiseLine(steps.clean(target)), phase, isAllowed }));
  const hosts = (allowed: boolean): string[] =>
    attempts.filter((each) => each.allowed === allowed).map(({ host }) => host);
  // The shallowest first, so that a folder full of files does not crowd out a start-up file.
  const outside = written
    .filter((file) => !TEMPORARY.test(file))
    .sort((a, b) => a.split("/").length - b.split("/").length);
  return [...of("read", reads), ...of("write", outside), ...of("host", hosts(false)), ...of("host", hosts(true), true)];
}
