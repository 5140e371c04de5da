// A source map whose sources are neither packed nor embedded makes bundlers warn and debuggers show nothing.
import { posix } from "node:path";
import * as z from "zod";
import { recordIn } from "../../base/records.js";
import { MB, roundedSize } from "../../base/units.js";
import { packedFiles } from "../../model/package-files.js";
import type { ReadablePackage } from "../../model/suite.js";
import { defineCheck, type InspectionNotes } from "../check.js";
import { FOR_TESTS } from "../shared/file-kinds.js";

const LARGEST_MAP = 32 * MB;
const MOST_READ = 96 * MB;

/** How many maps lead nowhere, and the first of them with a source that it lacks. */
const deadMaps = z.object({ count: z.number(), map: z.string(), source: z.string() });
type DeadMaps = z.output<typeof deadMaps>;

export const sourceMapsCheck = defineCheck({
  name: "source-maps",
  kinds: { "broken-source-maps": "broken source maps" },
  shapes: { inspection: deadMaps },
  inspect,
  review(_facts, _projects, { inspection }) {
    const { count, map, source } = inspection ?? {};
    if (!count) return [];
    const others = count > 1 ? `, and so do ${count - 1} more of the package's maps` : "";
    return [
      {
        kind: "broken-source-maps",
        fault: "source maps",
        level: "warning",
        message: `${map?.endsWith(".map") ? map : `the source map inside ${map}`} points at a source that is neither in the tarball nor in the map (${source})${others}`,
        fix: 'embed the sources ("inlineSources": true for TypeScript), pack them, or leave the maps out',
        projects: [],
      },
    ];
  },
});

async function inspect(packed: ReadablePackage, notes: InspectionNotes): Promise<DeadMaps | undefined> {
  // A declaration's map is left out: where it leads nowhere, editors quietly show the declaration.
  const mayHaveMap = (file: string): boolean =>
    /\.([cm]?js|css)(\.map)?$/.test(file) && !FOR_TESTS.test(file) && !file.includes("node_modules/");
  const maps = new Map<string, string>();
  // The files of maps come first, so that code which has none inside it does not use up their room.
  for (const isInline of [false, true]) {
    const all = packed.files.filter((file) => mayHaveMap(file) && file.endsWith(".map") !== isInline);
    const unread = new Set(isInline ? all.filter((file) => !packedFiles(packed).has(`${file}.map`)) : all);
    let room = MOST_READ;
    const isWanted = (file: string, size: number): boolean => {
      if (!unread.has(file) || size > Math.min(room, LARGEST_MAP)) return false;
      room -= size;
      return unread.delete(file);
    };
    for (const [file, bytes] of await packed.read(isWanted, LARGEST_MAP)) {
      const text = isInline ? inlineMapOf(bytes) : bytes.toString();
      if (text) maps.set(file, text);
    }
    if (unread.size > 0 && (!isInline || maps.size > 0))
      notes.cutShort(
        `Not all source maps were checked, since pkgtest reads no more than ${roundedSize(LARGEST_MAP)} of one and ${roundedSize(MOST_READ)} in all.`,
      );
  }
  const dead = [...maps].flatMap(([map, text]) => {
    const { sources, sourcesContent, sourceRoot } = recordIn(text) ?? {};
    const root = typeof sourceRoot === "string" ? sourceRoot : "";
    if (!Array.isArray(sources) || /^https?:/.test(root)) return [];
    const isThere = (source: string, index: number): boolean =>
      (Array.isArray(sourcesContent) && typeof sourcesContent[index] === "string") ||
      /^https?:/.test(source) ||
      packedFiles(packed).has(posix.join(posix.dirname(map), root, source));
    // Bundlers list made-up modules among real ones, so a map counts only if it leads to none.
    return sources.length > 0 && !sources.map(String).some(isThere)
      ? [{ map, source: String(sources[0]).slice(0, 200) }]
      : [];
  });
  const [first] = dead.sort((a, b) => (a.map < b.map ? -1 : 1));
  return first && { ...first, count: dead.length };
}

/** Only the comment that ends a file counts. One before that is a bundled module's, or text in the code. */
function inlineMapOf(bytes: Buffer): string | undefined {
  const start = bytes.lastIndexOf("# sourceMappingURL=data:");
  if (start < 2) return undefined;
  const [, data] =
    /^\/[/*]# sourceMappingURL=data:[^,\s]*;base64,([\w+/=]+)\s*(\*\/\s*)?$/.exec(
      bytes.toString("latin1", start - 2),
    ) ?? [];
  return data && Buffer.from(data, "base64").toString();
}
