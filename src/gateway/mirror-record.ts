// What one sandbox has had of the mirror, and whether the registry let it down.
import type { EventEmitter } from "node:events";
import PQueue from "p-queue";
import { messageOf, PkgtestError } from "../base/errors.js";
import { KB } from "../base/units.js";
import type { LimitName, Limits } from "../model/config.js";
import type { Trouble } from "../model/report.js";
import type { RegistryClient } from "../registry/client.js";
import { UnsetVariableError } from "../registry/npmrc/addresses.js";
import type { PublishedVersion } from "../registry/registry.js";
import type { GatewaySession } from "./session.js";

export interface MirrorRecord extends Pick<GatewaySession, "served" | "metadata" | "trouble"> {
  /** Gives the limit that forbids the request, if one does. */
  addName(name: string): LimitName | undefined;
  addMetadata(name: string, checksum: string | null): void;
  addTarball(version: PublishedVersion, bytes: number): void;
  /** Notes the trouble if the work fails, or is so slow that the client hangs up, until the same request succeeds. */
  waitFor<Result>(request: string, work: Promise<Result>, client: EventEmitter): Promise<Result>;
}

/** What one name is charged against the disk limit, so that asking for names without end cannot fill the cache. */
const BYTES_PER_NAME = 128 * KB;
/** A manager that gives up sooner than this has some other reason. */
const SLOW_MS = 5000;
const MOST_TROUBLES = 1000;
const CLEAN_THE_CACHE = "Run again. If it persists, try `pkgtest cache clean`.";

const TOO_SLOW: Trouble = {
  message: "The registry was too slow to answer.",
  hint: "Check the network, and the registry and proxy in your npm config, then run again.",
};

export function createMirrorRecord(registry: RegistryClient, limits: Limits): MirrorRecord {
  const names = new Set<string>();
  const metadata = new Map<string, string | null>();
  const tarballs = new Map<string, PublishedVersion>();
  const waiting = new Set<{ sinceMs: number }>();
  let tarballBytes = 0;
  const troubles = new Map<string, Trouble>();
  /** Why the first package was withheld for want of a variable. The manager was told that there is no such package. */
  let withheld: Trouble | undefined;
  const isSlow = ({ sinceMs }: { sinceMs: number }): boolean => performance.now() - sinceMs > SLOW_MS;
  const forEach = <Item, Result>(items: Iterable<Item>, work: (item: Item) => Promise<Result>): Promise<Result[]> =>
    new PQueue({ concurrency: 8 }).addAll([...items].map((item) => () => work(item)));

  return {
    addName(name) {
      if (tarballBytes + names.size * BYTES_PER_NAME > limits.disk) return "disk";
      names.add(name);
      return undefined;
    },
    // An install that was told two things of one package follows from neither.
    addMetadata: (name, checksum) =>
      void metadata.set(name, metadata.has(name) && metadata.get(name) !== checksum ? "" : checksum),
    metadata: () => metadata,
    addTarball(version, bytes) {
      const key = `${version.name}@${version.version}`;
      if (!tarballs.has(key)) tarballBytes += bytes;
      tarballs.set(key, version);
    },
    async waitFor(request, work, client) {
      const wait = { sinceMs: performance.now() };
      const note = (trouble: Trouble): void => {
        if (troubles.size < MOST_TROUBLES) troubles.set(request, trouble);
      };
      const hangUp = (): void => {
        if (isSlow(wait)) note(TOO_SLOW);
        waiting.delete(wait);
      };
      waiting.add(wait);
      client.once("close", hangUp);
      try {
        const result = await work;
        if (waiting.has(wait)) troubles.delete(request);
        return result;
      } catch (error) {
        if (error instanceof UnsetVariableError) withheld ??= { message: error.message, hint: error.hint };
        else note({ message: messageOf(error), hint: error instanceof PkgtestError ? error.hint : CLEAN_THE_CACHE });
        throw error;
      } finally {
        waiting.delete(wait);
        client.off("close", hangUp);
      }
    },
    trouble(status) {
      if (status === "passed") withheld = undefined;
      return [...troubles.values()][0] ?? withheld ?? ([...waiting].some(isSlow) ? TOO_SLOW : undefined);
    },
    async served() {
      const packages = (await forEach(tarballs.values(), (version) => registry.packagesIn(version))).flat();
      const distinct = new Map(packages.map((each) => [JSON.stringify(each), each]));
      return [...distinct].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, each]) => each);
    },
  };
}
