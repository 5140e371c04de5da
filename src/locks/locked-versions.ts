// Reads the versions in a repository's own lockfile, whichever manager wrote it.
import { parseAllDocuments } from "yaml";
import { groupBy } from "../base/lists.js";
import { isRecord, stringsOf } from "../base/records.js";

export interface Locked {
  name: string;
  version: string;
  /** Of the tarball, as npm writes it. Yarn Berry records only a hash of its own zip file. */
  integrity?: string;
  /** The address of the tarball, where the lockfile has one. */
  url?: string;
  /** Where it comes from, if that is no registry: git, or a file. */
  elsewhere?: string;
}

export const LOCKFILES = ["npm-shrinkwrap.json", "package-lock.json", "pnpm-lock.yaml", "yarn.lock", "bun.lock"];

const OF_THE_REPOSITORY = /^(workspace|link|portal|patch|root):|^file:(?!.*\.(tgz|tar|tar\.gz)(#|::|$))/;

/** Without the repository's own folders, and what is bundled in another package. It throws for a text that is no lockfile. */
export function lockedIn(file: string, text: string): Locked[] {
  const lines = text
    .replace(/^\uFEFF/, "")
    .split(/\r\n?|\n/)
    .map((line) => line.trimEnd())
    .join("\n");
  if (/^(<{7}|>{7}) /m.test(lines)) throw new Error("it has a merge conflict");
  const read = file.endsWith(".json")
    ? ofNpm
    : file === "pnpm-lock.yaml"
      ? ofPnpm
      : file === "bun.lock"
        ? ofBun
        : /^__metadata:/m.test(lines)
          ? ofYarnBerry
          : ofYarnV1;
  const all = read(lines).filter(({ elsewhere = "" }) => !OF_THE_REPOSITORY.test(elsewhere));
  return groupBy(all, (each) => JSON.stringify(each)).map(([first]) => first);
}

/** `source` is a version, or an address of any kind. */
function locked(name: string, version: string, source = "", integrity?: string): Locked {
  const isVersion = /^\d+\.\d+\.\d+[\w.+-]*$/;
  const isTarball = /^https?:.*\.tgz(#[\da-f]+)?$/.test(source) || (/^https?:/.test(source) && integrity !== undefined);
  if (isVersion.test(version) && (!source || isTarball))
    return { name, version, integrity, url: source.replace(/#.*/, "") || undefined };
  return { name, version: isVersion.test(version) ? version : "", integrity, elsewhere: source || version };
}

/** `@scope/name@rest`. */
function split(spec: string): [name: string, rest: string] {
  const at = spec.indexOf("@", 1);
  return at < 0 ? [spec, ""] : [spec.slice(0, at), spec.slice(at + 1)];
}

function entriesOf(value: unknown): [string, Record<string, unknown>][] {
  return Object.entries(isRecord(value) ? value : {}).filter((entry): entry is [string, Record<string, unknown>] =>
    isRecord(entry[1]),
  );
}

function documentsIn(text: string, marker: string): Record<string, unknown>[] {
  const documents = [...parseAllDocuments(text, { uniqueKeys: false, schema: "failsafe" })].map((document) => {
    if (document.errors[0]) throw document.errors[0];
    return Object(document.toJS());
  });
  if (!documents.some((each) => marker in each)) throw new Error(`it has no "${marker}"`);
  return documents;
}

function ofNpm(text: string): Locked[] {
  const { lockfileVersion, packages, dependencies } = Object(JSON.parse(text));
  if (!lockfileVersion && !dependencies) throw new Error('it has no "lockfileVersion"');
  const one = (folder: string, entry: Record<string, unknown>): Locked[] => {
    const { name = folder, version = "", resolved, integrity } = stringsOf(entry);
    const [real, number] = version.startsWith("npm:") ? split(version.slice(4)) : [name, version];
    return entry.link || entry.inBundle || entry.bundled ? [] : [locked(real, number, resolved, integrity)];
  };
  const nested = (tree: unknown): Locked[] =>
    entriesOf(tree).flatMap(([name, entry]) => [...one(name, entry), ...nested(entry.dependencies)]);
  if (!packages) return nested(dependencies);
  return entriesOf(packages).flatMap(([key, entry]) =>
    key.includes("node_modules/") ? one(key.split("node_modules/").pop() ?? "", entry) : [],
  );
}

function ofPnpm(text: string): Locked[] {
  return documentsIn(text, "lockfileVersion").flatMap(({ packages, lockfileVersion }) =>
    entriesOf(packages).map(([key, entry]) => {
      // pnpm 7 writes `/name/1.0.0_peer`, and later ones `name@1.0.0(peer)`.
      const bare = key.replace(/^\//, "").replace(/\(.*/, "");
      const isOld = Number.parseFloat(String(lockfileVersion)) < 6;
      const [keyName, rest] = split(isOld ? bare.replace(/\/(\d+\.\d[^/_]*)(_[^/]*)?$/, "@$1") : bare);
      const { name = keyName, version = rest } = stringsOf(entry);
      const { integrity, tarball, repo, commit, directory } = stringsOf(entry.resolution);
      return locked(
        name,
        version,
        directory ? `link:${directory}` : repo ? `git+${repo}#${commit}` : tarball,
        integrity,
      );
    }),
  );
}

function ofYarnBerry(text: string): Locked[] {
  return entriesOf(documentsIn(text, "__metadata")[0]).flatMap(([key, entry]) => {
    const { resolution = "", version = "" } = stringsOf(entry);
    const [name, source] = split(resolution);
    const archive = /[:&]__archiveUrl=([^&]*)/.exec(source)?.[1];
    return key === "__metadata"
      ? []
      : locked(name, version, source.startsWith("npm:") ? archive && decodeURIComponent(archive) : source);
  });
}

function ofYarnV1(text: string): Locked[] {
  const blocks = text
    .replace(/^#.*/gm, "")
    .split(/\n(?=\S)/)
    .filter((block) => block.trim());
  return blocks.map((block) => {
    const field = (key: string): string | undefined => new RegExp(`^ {2}"?${key}"? "?([^"\\n]*)`, "m").exec(block)?.[1];
    const [alias, range] = split(/^"?([^",\n]*?)"?(,|:$)/m.exec(block.trim())?.[1] ?? "");
    const [version, resolved] = [field("version"), field("resolved")];
    if (!alias || !version) throw new Error(`"${block.trim().slice(0, 60)}" is no package's entry`);
    const sha1 = /\.tgz#([\da-f]{40})$/.exec(resolved ?? "")?.[1];
    const integrity = field("integrity") ?? (sha1 && `sha1-${Buffer.from(sha1, "hex").toString("base64")}`);
    return locked(
      range.startsWith("npm:") ? split(range.slice(4))[0] : alias,
      version,
      resolved ?? (/^(file|link):/.test(range) ? range : ""),
      integrity,
    );
  });
}

/** It is JSON with trailing commas, which YAML allows. */
function ofBun(text: string): Locked[] {
  return Object.values(Object(documentsIn(text, "lockfileVersion")[0]?.packages)).flatMap((entry) => {
    const parts: unknown[] = [entry].flat();
    const [name, version] = split(String(parts[0]));
    const integrity = parts.find((part) => typeof part === "string" && /^sha\d+-/.test(part)) as string | undefined;
    const isBundled = parts.some((part) => Object(part).bundled === "true");
    return isBundled
      ? []
      : locked(name, version, typeof parts[1] === "string" && /^\d/.test(version) ? parts[1] : "", integrity);
  });
}
