import { existsSync } from "node:fs";
import { Duplex } from "node:stream";
import type { Environment } from "../../../base/environment.js";
import { messageOf, PkgtestError } from "../../../base/errors.js";
import { SANDBOX_PATHS } from "../../../model/sandbox-paths.js";
import type { Container, ContainerSpec } from "../engine.js";
import { etcMounts } from "../etc-files.js";
import type { Installation } from "./installation.js";
import { launch } from "./launch.js";
import { watch } from "./watchdog.js";

export interface Containers {
  /** Starts the guest on the files in the folder `root`. */
  start(spec: ContainerSpec, root: string, isWritable: boolean): Promise<Container>;
  removeAll(): Promise<void>;
}

export function openContainers(installation: Installation, environment: Environment): Containers {
  const removers = new Set<() => Promise<void>>();

  async function start({ mounts, limits }: ContainerSpec, root: string, isWritable: boolean): Promise<Container> {
    const missing = [root, ...mounts.map(({ source }) => source)].find((file) => !existsSync(file));
    if (missing) throw new Error(`${missing} does not exist`);
    const size = installation.canSizeTmpfs ? limits.disk : undefined;
    const launched = launch(installation, {
      argv: ["node", SANDBOX_PATHS.guest],
      fileSystem: { root, isWritable, size, mounts: [...(await etcMounts(environment)), ...mounts] },
      // Above the limit, so that the watchdog sees it crossed and can name it.
      mostProcesses: limits.pids * 2,
    });
    removers.add(launched.kill);
    void launched.exitCode.then(() => removers.delete(launched.kill));
    const { stdin, stdout } = launched;
    const stdio = new Duplex({
      read: () => void stdout.resume(),
      // A write that fails shows as the end of the output.
      writev: (chunks, done) => void stdin.write(Buffer.concat(chunks.map(({ chunk }) => chunk)), () => done()),
      final: (done) => void stdin.end(() => done()),
      destroy(error, done) {
        void launched.kill();
        done(error);
      },
    });
    stdout.on("data", (chunk) => stdio.push(chunk) || stdout.pause());
    void launched.exitCode.then(() => stdio.push(null));

    const initPid = await launched.initPid;
    if (initPid === undefined) throw new Error(await launched.exitCode.then(launched.stderr));
    const watchdog = watch(initPid, limits, launched.kill);
    void launched.exitCode.then(watchdog.stop);
    return {
      stdio,
      unmounted: [],
      stderr: launched.stderr,
      takeLimitHit: async () => watchdog.takeLimitHit(),
      remove: launched.kill,
    };
  }

  return {
    start: (spec, root, isWritable) =>
      start(spec, root, isWritable).catch((error: unknown) => {
        const message = `bubblewrap could not start a sandbox: ${messageOf(error).trim()}`;
        throw new PkgtestError(message, "`pkgtest doctor` tests it.", { cause: error });
      }),
    removeAll: async () => void (await Promise.all([...removers].map((remove) => remove()))),
  };
}
