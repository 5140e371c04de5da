// Layers that need the network. Builds have none, so these run in a sandbox behind the gateway and are committed.

import { randomUUID } from "node:crypto";
import { PkgtestError } from "../base/errors.js";
import { GB } from "../base/units.js";
import type { SandboxConfig } from "../model/config.js";
import type { ImageSource } from "../model/names.js";
import { againIfLost } from "../sandbox/lost.js";
import { factsOf } from "./facts.js";
import type { Image, ImageRequest } from "./image.js";
import { hostMirrors, withMirrors } from "./mirror-rules.js";
import { imageName, partsOf } from "./names.js";
import { sandboxStep } from "./sandbox-step.js";
import { canUseNpmSource } from "./source-error.js";
import type { Step, StepOptions } from "./step.js";

const SYSTEM_PACKAGES = "sh /opt/pkgtest/system-packages.sh";
/** Shows that a layer has what was written. gVisor can keep a container's changes to itself. */
const MARK = "/opt/pkgtest-set-up";
/** Our own commands are not held to limits that the user chose for tests. */
const ROOMY = { memory: 2 * GB, pids: 512, disk: 2 * GB };

const SYSTEM_HINT = `The image's package mirrors did not serve it. Those of an old release of Node may be gone, and a host that the image does not name needs sandbox.network.installAllow.
Or set sandbox.image to one that has the tools.`;

interface Layer {
  summary: string;
  commands: string[];
  sandbox: SandboxConfig;
}

/** The base with what the request adds to it: first system packages, then the user's own commands. */
export function withSetup(base: Step, source: ImageSource, request: ImageRequest, options: StepOptions): Step {
  const layers = [systemLayer(source, request), userLayer(request.sandbox)].filter((layer) => layer !== undefined);
  return layers.reduce((parent, layer) => setupStep(parent, layer, { node: request.node, source }, options), base);
}

/** The npm source has its toolchain, browser and Python in the root already, but no package database until one is needed. */
function systemLayer(source: ImageSource, { toolchain, browser, sandbox }: ImageRequest): Layer | undefined {
  // The user's network rules stay: a mirror on their own network is theirs to allow.
  const plain = { ...sandbox, limits: { ...sandbox.limits, ...ROOMY } };
  if (source === "npm") {
    if (sandbox.setup.length === 0) return undefined;
    return { summary: "dpkg", commands: [`${SYSTEM_PACKAGES} configure`], sandbox: plain };
  }
  const sets = [
    ...(toolchain ? ["toolchain"] : []),
    ...(browser ? ["browser"] : []),
    ...(sandbox.python ? ["python"] : []),
  ];
  if (sets.length === 0) return undefined;
  const commands = [`${SYSTEM_PACKAGES} install ${sets.join(" ")}`];
  return { summary: sets.join("-"), commands, sandbox: plain };
}

function userLayer(sandbox: SandboxConfig): Layer | undefined {
  if (sandbox.setup.length === 0) return undefined;
  // Images come without package lists, and `apt-get install` should work as written.
  const firstApt = sandbox.setup.find((command) => /\bapt(-get)?\s/.test(command));
  const needsLists = firstApt !== undefined && !/\bapt(-get)?\s+(-\S+\s+)*update\b/.test(firstApt);
  return {
    summary: "setup",
    commands: [...(needsLists ? [`${SYSTEM_PACKAGES} update`] : []), ...sandbox.setup],
    sandbox,
  };
}

function setupStep(
  parent: Step,
  { summary, commands, sandbox }: Layer,
  { node, source }: Pick<Image, "node" | "source">,
  options: StepOptions,
): Step {
  // With all that it could reach, so that no project gets a layer that another's trust or registry went into.
  const { allow, installAllow, allowPrivate } = sandbox.network;
  const inputs = [
    parent.name,
    commands,
    summary === "setup" ? [allow, installAllow, allowPrivate, options.registry.urls] : [],
    ...options.provenance,
  ];
  const name = imageName("setup", `${partsOf(parent.name).summary}-${summary}`, inputs);
  const needsNetwork = summary !== "dpkg";
  return {
    name,
    parent,
    isStale: options.rerun && needsNetwork,
    isWorthSaving: needsNetwork,
    async make({ need, progress }) {
      if (options.offline && needsNetwork) {
        throw new PkgtestError(`The image's ${summary} layer is not built yet.`, "Run `pkgtest sync` while online.");
      }
      const workbench = sandboxStep(parent, node, options);
      const { mirrors } = await factsOf(workbench.name, await need(workbench), options);
      // The npm source took its mirrors from the host.
      const own = source === "npm" ? mirrors : await hostMirrors(options.environment);
      progress(summary === "setup" ? "running sandbox.setup" : `installing ${summary.replaceAll("-", " and ")}`);
      const spec = { image: workbench.name, runId: randomUUID(), mounts: [], limits: sandbox.limits };
      const { images, runtime } = options.engine;
      const marking = runtime ? [`echo ${spec.runId} >${MARK}`] : [];
      const makeLayer = async (): Promise<void> => {
        const container = await images.startWritable(spec);
        try {
          const network = withMirrors(sandbox.network, mirrors, own);
          await options.runSetup(container, [...commands, ...marking], { ...sandbox, network });
          options.signal.throwIfAborted();
          progress("keeping the layer");
          await container.commit(name);
        } finally {
          await container.remove();
        }
      };
      await againIfLost(makeLayer, options.emit).catch((error: unknown) => {
        if (summary === "setup" || !needsNetwork || !(error instanceof PkgtestError) || error.code) throw error;
        const orNpm = canUseNpmSource(options.environment) ? " --image-source npm brings its own." : "";
        throw new PkgtestError(error.message, SYSTEM_HINT + orNpm, { cause: error });
      });
      if (!runtime || (await images.readFile(name, MARK).catch(() => "")).trim() === spec.runId) return;
      await images.remove(name);
      throw new PkgtestError(
        `The runtime ${runtime.name} did not keep what the set-up commands wrote.`,
        "For gVisor, add --overlay2=none to the runtime's arguments.",
      );
    },
  };
}
