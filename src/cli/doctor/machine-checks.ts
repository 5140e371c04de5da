// The checks of the machine: its disk, its registry, and a real sandbox.
import { randomUUID } from "node:crypto";
import fs from "node:fs/promises";
import os from "node:os";
import semver from "semver";
import type { Environment } from "../../base/environment.js";
import { messageOf, PkgtestError } from "../../base/errors.js";
import { GB, MB, roundedSize } from "../../base/units.js";
import { holdCache } from "../../cache/hold.js";
import { DEFAULTS } from "../../config/defaults.js";
import type { Image, ImageRequest } from "../../images/image.js";
import type { Limits } from "../../model/config.js";
import { HOST_ARCHITECTURE, nodePackageFor } from "../../model/node-package.js";
import type { RegistryClient } from "../../registry/open.js";
import type { Machine } from "../../run/machine.js";
import { connectSandbox } from "../../sandbox/connect.js";
import { MORE_ENGINE_MEMORY, memoryForSandboxes } from "../../sandbox/engine-memory.js";
import type { Engine } from "../../sandbox/engines/engine.js";
import type { Verdict } from "./checklist.js";

/** One image takes about 300 MB, and one with a compiler twice that. */
const TOO_LITTLE = 500 * MB;
const LITTLE = 3 * GB;

export async function checkDisk(environment: Environment): Promise<Verdict<true>> {
  await (await holdCache(environment)).release();
  const free = async (folder: string): Promise<number> => fs.statfs(folder).then(({ bavail, bsize }) => bavail * bsize);
  try {
    await fs.rmdir(await fs.mkdtemp(`${os.tmpdir()}/pkgtest-doctor-`));
  } catch (error) {
    throw new PkgtestError(
      `The temporary folder cannot be written to: ${messageOf(error)}`,
      `Set ${environment.platform === "win32" ? "TEMP" : "TMPDIR"} to one that can.`,
    );
  }
  const room = await free(environment.cacheFolder);
  const text = `${roundedSize(room)} free for ${environment.cacheFolder}`;
  const fix = "Run `pkgtest cache clean`, or set PKGTEST_CACHE_DIR to a folder on a larger disk.";
  if (room < TOO_LITTLE) throw new PkgtestError(`Only ${text}.`, fix);
  return { text, fix: room < LITTLE ? fix : undefined, value: true };
}

/** Its value is a Node version to try when no project names one. */
export async function checkRegistry(registry: RegistryClient): Promise<Verdict<string>> {
  const name = nodePackageFor(HOST_ARCHITECTURE);
  const versions = Object.keys((await registry.versions(name, { fresh: true }))?.versions ?? {});
  const node = semver.maxSatisfying(versions, `<=${semver.major(process.version)}`);
  if (!node) {
    throw new PkgtestError(
      `The registry has no ${name}, which lists Node's versions.`,
      "Let it pass that package through.",
    );
  }
  return { text: registry.offline ? "offline, and the cache answers" : "it answers", value: node };
}

export function checkEngine(machine: Machine): Verdict<Machine> {
  const { description, unenforcedLimits, name, capacity } = machine.engine;
  if (memoryForSandboxes(capacity) < DEFAULTS.sandbox.limits.memory) {
    const text = `${description}, which has only ${roundedSize(capacity.memory)} of memory: a large install may not fit`;
    return { text, fix: MORE_ENGINE_MEMORY, value: machine };
  }
  if (unenforcedLimits.length === 0) return { text: description, value: machine };
  const limits = unenforcedLimits.map((limit) => `sandbox.limits.${limit}`).join(", ");
  const fix =
    name === "bubblewrap"
      ? "Use Docker or Podman if you need that."
      : "Give the engine cgroup v2, with those controllers delegated.";
  return { text: `${description}, which cannot enforce ${limits}`, fix, value: machine };
}

export async function checkImage({ images }: Machine, request: ImageRequest): Promise<Verdict<Image>> {
  const image = await images.ensure(request);
  return { text: `Node ${image.node}, from the ${image.source} source`, value: image };
}

export async function checkSandbox(engine: Engine, image: Image, limits: Limits): Promise<Verdict<true>> {
  const startedAt = performance.now();
  const container = await engine.start({ image: image.name, runId: randomUUID(), mounts: [], limits });
  try {
    const sandbox = await connectSandbox(
      container,
      { lookup: () => undefined, accept: (_, stream) => void stream.destroy() },
      limits,
    );
    const milliseconds = Math.round(performance.now() - startedAt);
    let output = "";
    const onOutput = (chunk: Buffer): void => {
      output = (output + chunk).slice(-500);
    };
    await sandbox.exec({ argv: ["node", "--version"], cwd: "/", env: {}, path: [], timeoutMs: 30_000, onOutput });
    if (output.trim() === `v${image.node}`) {
      const text = `starts in ${milliseconds} ms, and runs Node`;
      const listing = { argv: ["ls", "/"], cwd: "/", env: {}, path: [], timeoutMs: 30_000, onOutput };
      if (!engine.runtime?.isGvisor || (await sandbox.exec(listing)).exitCode === 0) return { text, value: true };
      const fix = "Install a newer gVisor. Under this one, a healthy script that runs ls or stat fails.";
      return { text: `${text}, but not ls`, fix, value: true };
    }
    throw new PkgtestError(
      `Node does not run in a sandbox: ${output}`,
      "Check sandbox.limits, or run: pkgtest image remove --all",
    );
  } finally {
    await container.remove();
  }
}
