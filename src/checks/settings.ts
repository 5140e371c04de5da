import { CHECKS } from "./index.js";
import type * as table from "./table.js";

type Each = NonNullable<(typeof table)[keyof typeof table]["settings"]>;
type All = (Each extends unknown ? (each: Each) => void : never) extends (all: infer Both) => void ? Both : never;

/** The keys that the checks add under `checks` in the config, with their shapes. */
export const CHECK_SETTINGS: All = Object.assign({}, ...CHECKS.map(({ settings }) => settings));
