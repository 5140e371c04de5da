// `engines` and peers that ask more of a consumer than they did.

import { stringsOf } from "../../base/records.js";
import { optionalPeersOf } from "../../model/dependencies.js";
import type { Release } from "../check.js";
import { droppedLines, droppedNodeLines } from "../shared/dropped-lines.js";
import type { Change } from "./change.js";

export function narrowedRanges(ours: Release, last: Release): Change[] {
  const changes: Change[] = [];
  const [after, before = ""] = [ours, last].map(({ manifest }) => stringsOf(manifest.engines).node);
  // A release without the field promised nothing, but people use it where it works.
  const line = before ? droppedNodeLines(before, after ?? "*").at(-1) : last.loadsOnNode?.split(".")[0];
  if (line && after) changes.push({ type: "engines", dropped: { line: String(line), before, after } });

  const [peers, peersBefore] = [ours, last].map(({ manifest }) => stringsOf(manifest.peerDependencies));
  const [optional, optionalBefore] = [ours, last].map(({ manifest }) => optionalPeersOf(manifest));
  for (const [name, after] of Object.entries(peers ?? {})) {
    const before = peersBefore?.[name];
    const line = before === undefined ? undefined : droppedLines(before, after).at(-1);
    if (before !== undefined && line) changes.push({ type: "peer-range", name, dropped: { line, before, after } });
    if (!optional?.includes(name) && (before === undefined || optionalBefore?.includes(name)))
      changes.push({ type: "required-peer", name });
  }
  return changes;
}
