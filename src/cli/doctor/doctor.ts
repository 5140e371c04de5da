// Goes through what a run needs, in its order. One fault hides only the checks that depend on it.
import { PkgtestError } from "../../base/errors.js";
import { DEFAULTS } from "../../config/defaults.js";
import { requestFromFlags } from "../../config/request.js";
import { resolveSandbox } from "../../config/sandbox.js";
import type { RunEvent } from "../../model/events.js";
import { EXIT_CODES } from "../../model/names.js";
import { openRegistry, type RegistryClient } from "../../registry/open.js";
import { count } from "../../report/view/words.js";
import { checkOptions } from "../../run/check-options.js";
import { openMachine } from "../../run/machine.js";
import type { RunOptions } from "../../run/options.js";
import type { Invocation } from "../../run/subjects.js";
import { openEngine } from "../../sandbox/engines/open.js";
import type { CliContext } from "../context.js";
import { Checklist } from "./checklist.js";
import { checkDisk, checkEngine, checkImage, checkRegistry, checkSandbox } from "./machine-checks.js";
import { checkConfig, checkPlan, checkTrust } from "./project-checks.js";

export async function doctor(given: RunOptions, context: CliContext): Promise<void> {
  const { environment, signal, print } = context;
  const list = new Checklist(context);
  const notices = new Set<string>();
  const notice = (message: string): void => {
    if (!notices.has(message)) list.show("note", "", message);
    notices.add(message);
  };
  const emit = (event: RunEvent): void => {
    if (event.type === "notice") notice(event.message);
    if (event.type === "task" && event.state === "started") notice(event.label);
  };
  await examine(list, { options: checkOptions(given, environment), environment, signal, emit }, notice);
  print(list.faults === 0 ? "\npkgtest can run here." : `\n${count(list.faults, "fault")} to fix.`);
  if (list.faults > 0) context.setExitCode(EXIT_CODES.trouble);
}

async function examine(list: Checklist, invocation: Invocation, notice: (message: string) => void): Promise<void> {
  const { options, environment, signal, emit } = invocation;
  const request = requestFromFlags({ config: options.configPath, engine: options.engine }, environment, notice);
  const config = await list.check("config", () => checkConfig(request));
  const isTrusted = config && (await list.check("trust", () => checkTrust(request)));
  const hasRoom = await list.check("disk", () => checkDisk(environment));

  let registry: RegistryClient | undefined;
  const anyNode = await list.check("registry", async () => {
    const npmrcFiles = isTrusted ? config.sandbox.npmrcFiles : [];
    registry = await openRegistry({
      folder: request.folder,
      environment,
      npmrcFiles,
      offline: options.offline ?? false,
      signal,
      emit,
    });
    return checkRegistry(registry);
  });
  const plannedNode = isTrusted && anyNode ? await list.check("plan", () => checkPlan(invocation, request)) : undefined;

  const machine = await list.check("engine", async () => {
    if (!isTrusted && options.engine === "kubernetes")
      throw new PkgtestError("The config may choose the cluster, so it was not asked.", "Mend the faults above.");
    const ofEngine = isTrusted ? config.engine : undefined;
    if (registry) return checkEngine(await openMachine(invocation, registry, ofEngine));
    const engine = await openEngine({ choice: options.engine, config: ofEngine, environment, emit });
    await engine.close();
    return { text: engine.description, value: undefined };
  });
  try {
    const node = plannedNode ?? anyNode;
    if (!machine || !node || !hasRoom)
      return list.show("skipped", "image", "not checked until the faults above are mended");
    const sandbox =
      isTrusted && plannedNode
        ? config.sandbox
        : resolveSandbox(
            { ...DEFAULTS.sandbox, imageMirror: isTrusted ? config.sandbox.imageMirror : undefined },
            undefined,
            environment,
            notice,
          );
    const image = await list.check("image", () => checkImage(machine, { node, toolchain: false, sandbox }));
    if (image) await list.check("sandbox", () => checkSandbox(machine.engine, image, sandbox.limits));
  } finally {
    await machine?.close();
    await registry?.close();
  }
}
