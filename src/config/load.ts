import type { Config, NodePin } from "../model/config.js";
import { type Inspection, inspectConfig } from "./inspect.js";
import { readNodePins } from "./node-pins.js";
import { resolveSandbox } from "./sandbox.js";
import type { SourceRequest } from "./sources.js";
import { isDefault } from "./sources.js";
import { ensureTrusted } from "./trust/gate.js";

export interface ConfigRequest extends SourceRequest {
  /**
   * `granted` is `--trust`. `ask` takes a stored record, CI or an answer on the terminal. `not-needed` is for commands
   * that start no sandbox: no code of mise's is run, and no variable is demanded.
   */
  trust: "granted" | "ask" | "not-needed";
}

export async function loadConfig(request: ConfigRequest): Promise<Config> {
  const { environment, trust } = request;
  const inspection = await inspectConfig(request);
  if (trust === "ask") await ensureTrusted(inspection, request);

  const { merged, mise } = inspection;
  const willRun = trust !== "not-needed";
  const miseEnv = mise && willRun ? { ...mise, variables: await mise.complete() } : mise;
  return {
    rootDir: inspection.rootDir,
    files: [...inspection.files, ...(mise?.files ?? [])],
    matchIgnore: merged.matchIgnore ?? [],
    nodePins: await pinsOf(inspection, request),
    entries: inspection.entries,
    checksOff: merged.checks.enabled === undefined && inspection.entries.every(({ checks }) => checks.length === 0),
    ignore: merged.checks.ignore ?? [],
    compare: inspection.compare,
    pack: merged.pack,
    locksFolder: inspection.locksFolder,
    sandbox: resolveSandbox(merged.sandbox, miseEnv, environment, willRun ? inspection.notice : () => {}),
    engine: { runtime: merged.sandbox.runtime, kubernetes: merged.kubernetes },
    spareMemory: isDefault(inspection, "sandbox.limits.memory") ? merged.sandbox.limits.memory * 2 : undefined,
    cache: merged.cache,
  };
}

/** They only join the default matrix, so their files are left unread when no entry has it. */
export async function pinsOf(inspection: Inspection, { environment }: SourceRequest): Promise<NodePin[]> {
  const { entries, base, root, imagePins, notice } = inspection;
  if (entries.every(({ node }) => node)) return [];
  return [...(await readNodePins(base, root, environment, notice)), ...imagePins];
}
