// The bundlers, test runners, runtimes and compilers that a user can ask for.
import intersects from "semver/ranges/intersects.js";
import validRange from "semver/ranges/valid.js";

export const CONSUMER_NAMES = ["esbuild", "webpack", "vite", "chromium", "jest", "workerd", "bun", "deno"] as const;
export type ConsumerName = (typeof CONSUMER_NAMES)[number];

export const MODULE_RESOLUTIONS = ["node10", "node16", "nodenext", "bundler"] as const;
export type ModuleResolution = (typeof MODULE_RESOLUTIONS)[number];

export interface ConsumerChoice {
  /** Those that package.json claims are tried. */
  claimed: boolean;
  /** So is every other. */
  all: boolean;
  /** The range of each that the user named. */
  named: Partial<Record<ConsumerName, string>>;
}

/** `all`, `none`, a name or `name@range` in its one spelling. Undefined for anything else. */
export function parseConsumer(text: string): string | undefined {
  const [, name = "", range] = /^([^@]*)(?:@(.*))?$/.exec(text.trim().toLowerCase()) ?? [];
  const isConsumer = CONSUMER_NAMES.some((each) => each === name);
  if (range === undefined) return isConsumer || name === "all" || name === "none" ? name : undefined;
  // Chromium comes from the image's distribution, which has one version of it.
  const isVersion = range === "latest" || (range !== "" && validRange(range) !== null);
  return isConsumer && name !== "chromium" && isVersion ? `${name}@${range}` : undefined;
}

export const CONSUMER_EXAMPLES = `${CONSUMER_NAMES.join(", ")}, all or none; any but chromium may have a version, as in webpack@5.75`;

/** `none` takes back all that came before it, and what package.json claims. */
export function choiceOf(written: readonly string[]): ConsumerChoice {
  const listed = written.slice(written.lastIndexOf("none") + 1);
  const named = listed.filter((each) => each !== "all").map((each) => each.split("@"));
  return {
    claimed: !written.includes("none") || listed.includes("all"),
    all: listed.includes("all"),
    named: Object.fromEntries(named.map(([name, range = "latest"]) => [name, range])),
  };
}

/** The first that reads `exports`. */
export const OLDEST_TYPESCRIPT = "4.7";

export function parseTypeScript(text: string): string | undefined {
  const isKnown = text !== "" && validRange(text) !== null && intersects(text, `>=${OLDEST_TYPESCRIPT}`);
  return text === "latest" || isKnown ? text : undefined;
}
