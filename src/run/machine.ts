import { isDeepStrictEqual } from "node:util";
import { PkgtestError } from "../base/errors.js";
import { memoize } from "../base/memoize.js";
import { ensureSealedFolder } from "../base/sealed-folder.js";
import { createGateway, type Gateway } from "../gateway/gateway.js";
import type { Images } from "../images/image.js";
import { openImages } from "../images/open.js";
import type { EngineConfig } from "../model/config.js";
import type { RegistryClient } from "../registry/open.js";
import type { Engine } from "../sandbox/engines/engine.js";
import { openEngine } from "../sandbox/engines/open.js";
import { runSetup } from "./setup.js";
import type { Invocation, Subject } from "./subjects.js";

/** What it takes to make images and start sandboxes. */
export interface Machine {
  engine: Engine;
  registry: RegistryClient;
  gateway: Gateway;
  images: Images;
  /** Makes or checks a folder of the cache once in a run, so that projects which start together wait for the same one. */
  cachedFolder: typeof ensureSealedFolder;
  /** Resolves when every container is gone. The registry stays open. */
  close(): Promise<void>;
}

/** `rerun` makes images again whose set-up commands or base may now give something else. */
export async function openMachine(
  invocation: Invocation,
  registry: RegistryClient,
  config: EngineConfig | undefined,
  rerun = false,
): Promise<Machine> {
  const { options, environment, emit, signal } = invocation;
  const engine = await openEngine({ choice: options.engine, config, environment, emit, signal });
  const gateway = createGateway({ registry, environment });
  const images = openImages({
    engine,
    registry,
    environment,
    signal,
    emit,
    rerun,
    fillCache: options.isSync,
    source: options.imageSource,
    offline: options.offline ?? false,
    runSetup: (container, commands, sandbox) =>
      runSetup({ container, commands, config: sandbox, gateway, registry, signal }),
  });
  const close = async (): Promise<void> => {
    await gateway.close();
    await engine.close();
  };
  const cachedFolder: Machine["cachedFolder"] = memoize((folder, _fill) => folder, ensureSealedFolder);
  return { engine, registry, gateway, images, cachedFolder, close };
}

/** A run has one engine, so no package may get less than its own config asks of it. */
export function engineConfigOf([first, ...others]: Subject[]): EngineConfig | undefined {
  const other = others.find(({ config }) => !isDeepStrictEqual(config.engine, first?.config.engine));
  if (!other) return first?.config.engine;
  throw new PkgtestError(
    `${first?.manifest.name} and ${other.manifest.name} differ in sandbox.runtime or kubernetes, and a run has one engine.`,
    "Set these keys in the config at the workspace's root only.",
  );
}
