import { BoundedOutput } from "../base/bounded-output.js";
import { PkgtestError } from "../base/errors.js";
import { Masker } from "../base/mask.js";
import type { Gateway } from "../gateway/gateway.js";
import { NPM_ENV } from "../managers/npm.js";
import type { SandboxConfig } from "../model/config.js";
import type { NetworkAttempt } from "../model/report.js";
import type { RegistryClient } from "../registry/open.js";
import type { Container } from "../sandbox/engines/engine.js";
import { serveSandbox } from "./serve.js";

const TIMEOUT_MS = 30 * 60 * 1000;
const SHOWN_BYTES = 3000;

export interface SetupRequest {
  container: Container;
  commands: string[];
  config: SandboxConfig;
  gateway: Gateway;
  registry: RegistryClient;
  signal: AbortSignal;
}

/** Runs `sandbox.setup` behind the gateway. It gets none of the user's variables, since what it writes is kept. */
export async function runSetup({
  container,
  commands,
  config,
  gateway,
  registry,
  signal,
}: SetupRequest): Promise<void> {
  const access = { network: config.network, limits: config.limits, decoys: [] };
  const { sandbox, session, release } = await serveSandbox(container, gateway, access, signal);
  try {
    session.enter("setup");
    const settings = await session.guestSettings();
    await sandbox.writeFiles(settings.files);
    const env = { HOME: "/root", DEBIAN_FRONTEND: "noninteractive", ...NPM_ENV, ...settings.env };
    for (const command of commands) {
      const output = new BoundedOutput(SHOWN_BYTES);
      const onOutput = (chunk: Buffer): void => output.add(chunk);
      const argv = ["sh", "-ec", command];
      const { exitCode, timedOut, limit } = await sandbox.exec({
        argv,
        cwd: "/",
        env,
        path: [],
        timeoutMs: TIMEOUT_MS,
        onOutput,
      });
      if (exitCode === 0) continue;
      const refused = session.attempts().filter(({ allowed }) => !allowed);
      const text = output.text(new Masker(registry.secrets()), "only its start and end are shown").trim();
      const ending = timedOut ? "timed out" : `exited with ${exitCode}`;
      throw new PkgtestError(
        `The set-up command "${command}" ${limit ? `went past sandbox.limits.${limit}` : ending}:\n${text}`,
        refused.length > 0 ? refusals(refused) : (session.trouble()?.hint ?? 'Fix it in "sandbox.setup".'),
      );
    }
  } finally {
    release();
  }
}

function refusals(refused: NetworkAttempt[]): string {
  const reasons = new Set(refused.slice(0, 10).map(({ host, reason }) => `${host} was refused: ${reason}.`));
  const hosts = JSON.stringify([...new Set(refused.slice(0, 10).map(({ host }) => host))]);
  return [...reasons, `Set-up reaches what is listed in sandbox.network, as in installAllow: ${hosts}`].join("\n");
}
