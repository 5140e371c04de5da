import { PkgtestError } from "../../base/errors.js";
import { loadConfig } from "../../config/load.js";
import { requestFromFlags } from "../../config/request.js";
import { checkOptions } from "../../run/check-options.js";
import { reasonOf } from "../../sandbox/engines/docker/refusal.js";
import type { Engine } from "../../sandbox/engines/engine.js";
import { openEngine } from "../../sandbox/engines/open.js";
import type { CliContext } from "../context.js";
import type { Flags } from "../flags.js";
import { tell, tellNotices } from "../tell.js";

/** `without` is what to do when no engine answers, for a command that has a use even then. */
export async function withEngine(
  flags: Flags,
  { environment, signal }: CliContext,
  use: (engine: Engine) => Promise<void>,
  without?: () => Promise<void>,
): Promise<void> {
  const choice = checkOptions({ engine: flags.engine }, environment).engine;
  const request = requestFromFlags({ config: flags.config, engine: choice }, environment, tell);
  // Only a cluster is chosen by the config.
  const config = choice === "kubernetes" ? (await loadConfig({ ...request, trust: "ask", signal })).engine : undefined;
  const engine = await openEngine({ choice, config, environment, emit: tellNotices, signal }).catch(
    (error: unknown) => {
      if (!without) throw error;
      tell("Leaving out the engine's images, since no engine is available. `pkgtest doctor` says why.");
    },
  );
  try {
    await (engine ? use(engine) : without?.());
  } catch (error) {
    if (error instanceof PkgtestError) throw error;
    throw new PkgtestError(reasonOf(error), "`pkgtest doctor` checks the engine and the cache folder.", {
      cause: error,
    });
  } finally {
    await engine?.close();
  }
}
