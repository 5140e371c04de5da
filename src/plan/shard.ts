import { PkgtestError } from "../base/errors.js";
import type { Project } from "../model/project.js";
import { costOf, longestFirst } from "./cost.js";

export interface Shard {
  /** From 1. */
  index: number;
  count: number;
}

export function parseShard(text: string): Shard {
  const [, index = 0, count = 0] = /^\s*(\d{1,5})\s*\/\s*(\d{1,5})\s*$/.exec(text)?.map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new PkgtestError(`"${text}" is not a shard.`, "Write it as i/n with i from 1 to n, such as --shard 2/3.");
}

/**
 * Gives each project, the longest first, to the shard with least to do. Estimates are rough, so without recorded
 * durations that is done in rounds, and the shards' sizes differ by one at most.
 */
export function projectsOfShard(projects: Project[], { index, count }: Shard): Project[] {
  const hands = Array.from({ length: count }, (_, place) => ({ place, cost: 0, projects: new Set<Project>() }));
  const mine = hands[index - 1];
  const round = projects.some(({ expectedMs }) => expectedMs !== undefined) ? 1 : count;
  for (const [dealt, project] of longestFirst(projects).entries()) {
    if (dealt % round === 0) hands.sort((a, b) => a.cost - b.cost || a.place - b.place);
    const hand = hands[dealt % round];
    if (!hand) continue;
    hand.cost += costOf(project);
    hand.projects.add(project);
  }
  return projects.filter((project) => mine?.projects.has(project));
}
