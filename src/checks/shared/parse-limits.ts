import { MB } from "../../base/units.js";

/** A syntax tree takes many times the memory of its text. */
export const LARGEST_PARSED = 4 * MB;
/** For one check of one package. */
export const MOST_PARSED = 16 * MB;
