import type { Broken } from "./protocol.js";

/** One statement of a consumer's. */
export interface Line {
  code: string;
  entry: number;
  /** The export that it starts from, and the declaration that it tries. */
  exported: string;
  about: string;
  role: "export" | "type" | "member" | "input" | "output";
  weight: Broken["weight"];
  isInCode?: boolean;
  /** The members that it has read on its way. */
  through?: string[];
  /** A member of each object that it passes. */
  builds?: string[];
  /** The line that it builds on. If that fails, this one says nothing more. */
  parent?: number;
}

/** Where the next line stands. `wrap` puts a statement inside what declares the names that it uses. */
export interface Place extends Omit<Line, "code" | "role"> {
  depth: number;
  wrap(statement: string): string;
}

export const WEIGHTS: Line["weight"][] = ["use", "rare", "unlikely"];

export function lesser<Weighed extends Pick<Line, "weight">>(place: Weighed, weight: Line["weight"]): Weighed {
  return WEIGHTS.indexOf(weight) > WEIGHTS.indexOf(place.weight) ? { ...place, weight } : place;
}

/** It fits any type, so it tries nothing. */
export const ANY_VALUE = "null as never";
