// A tarball that has grown many times over has usually taken in something by mistake.
import * as z from "zod";
import { groupBy } from "../../base/lists.js";
import { MB, roundedSize } from "../../base/units.js";
import { listOf } from "../../model/words.js";
import { defineCheck, type Release } from "../check.js";

/** No healthy pair of releases that was measured grew more than 1.4 times. */
const TIMES = 3;
const MOST_NAMED = 3;

const bytes = z.object({ path: z.string(), bytes: z.number() });
const jump = z.object({ before: z.number(), after: z.number(), folders: z.array(bytes), files: z.array(bytes) });
type Jump = z.output<typeof jump>;

export const sizeJumpCheck = defineCheck({
  name: "size-jump",
  kinds: { "size-jump": "jump in size" },
  shapes: { change: jump },
  compare,
  review: (_facts, _projects, { changes }) =>
    changes.map(({ before, after, folders, files }) => {
      const named = (list: Jump["files"]): string =>
        listOf(list.map((each) => `${each.path} (${roundedSize(each.bytes)})`));
      return {
        kind: "size-jump",
        fault: `size ${folders[0]?.path}`,
        level: "warning",
        message: `the package grew from ${roundedSize(before)} to ${roundedSize(after)} unpacked, most of it in ${named(folders)}`,
        fix: `leave out what consumers do not need, with "files" in package.json; the files that grew most are ${named(files)}`,
        projects: [],
      };
    }),
});

function compare(ours: Release, last: Release): Jump[] {
  const total = (sizes: Iterable<number>): number => [...sizes].reduce((sum, size) => sum + size, 0);
  const [before, after] = [total(last.sizes.values()), total(ours.sizes.values())];
  if (after <= before * TIMES || after <= before + MB) return [];
  const grown = [...ours.sizes].map(([path, size]) => ({ path, bytes: size - (last.sizes.get(path) ?? 0) }));
  const folderOf = ({ path }: { path: string }): string => /^(?:[^/]*\/){1,2}/.exec(path)?.[0] ?? path;
  const folders = groupBy(grown, folderOf).map((files) => ({
    path: folderOf(files[0]),
    bytes: total(files.map((file) => file.bytes)),
  }));
  const largest = (list: Jump["files"]): Jump["files"] =>
    list
      .sort((a, b) => b.bytes - a.bytes)
      .filter((each, index) => index < MOST_NAMED && each.bytes * 20 > (list[0]?.bytes ?? 0));
  return [{ before, after, folders: largest(folders), files: largest(grown) }];
}
