// What one bundler, test runner or runtime has to say for itself. `claim` and `tool` run on the host, and `tryEach` in
// the sandbox.
import type { ConsumerName } from "../../model/consumers.js";
import type { Manifest } from "../../model/package.js";
import type { SandboxPlatform, Tool } from "../../model/tool.js";

/** Why an entry point is tried, from the strongest reason to the weakest. */
export const CLAIMS = [
  /** The user asked for this consumer. */
  "named",
  /** The entry point has a condition or a field for it. */
  "own",
  /** `engines` lists it. */
  "engines",
  /** It follows a condition that was meant for browsers. */
  "implied",
  /** The subpath is named after it, which promises nothing but may show what the subpath is for. */
  "hinted",
  /** The user asked for `all`. */
  "unclaimed",
] as const;
export type Claim = (typeof CLAIMS)[number];

export interface Offer {
  manifest: Manifest;
  subpath: string;
  /** Every condition that `exports` has for the subpath, and that leads to a file. */
  conditions: string[];
  /** The file that `require` gets under Node, if that is CommonJS. */
  required?: string;
  /** The file that this consumer's conditions lead to. */
  target: string;
}

export interface Consumer {
  name: ConsumerName;
  /** Unique, where two ways of running one tool share a name. */
  title: string;
  /** The conditions in `exports` that it follows. */
  conditions: string[];
  /** The package on npm whose versions are its own. Absent for one that the image has. */
  package?: string;
  /** It runs a bundle that esbuild makes. */
  needsBundle?: boolean;
  readsPnp?: boolean;
  /** It runs no code, or runs it with a DOM, so what Node needs to load a file says nothing of it. */
  isUnlikeNode?: boolean;
  claim?(offer: Offer): Claim | undefined;
  /** Undefined where there is no build for the platform. */
  tool?(version: string, platform: SandboxPlatform, find: FindVersion): Promise<Tool | undefined>;
  /** One outcome for each specifier. */
  tryEach(specifiers: string[], bench: Bench): Promise<Outcome[]>;
}

export type FindVersion = (name: string, range: string) => Promise<string | undefined>;

/** What a consumer is given in the sandbox. */
export interface Bench {
  /** The `node_modules` folder of its tool, and that of esbuild. */
  tool: string;
  esbuild: string;
  version: string;
  platform: SandboxPlatform;
  /** An empty folder inside the project. */
  folder: string;
  packageName: string;
  peers: string[];
  /** Every condition that the package's `exports` has. */
  conditions: string[];
  /** The specifiers that Node can load only with `import`. */
  onlyImported: string[];
  /** How long loading may take. */
  timeoutMs: number;
}

export interface Outcome {
  /** Absent if it worked. In the consumer's own words. */
  error?: string;
  /** Each of its errors without its place, where it lists them all. */
  errors?: string[];
  /** The module that it could not find. */
  missing?: string;
  /** The absolute path of the file in which the error arose. */
  at?: string;
  /** The absolute path that it resolved the specifier to. */
  resolved?: string;
  /** The bundle, where it makes one. */
  bundle?: string | Uint8Array;
}

/** A `browser` field is a claim for the root alone, since it says nothing of which subpaths it covers. */
export function claimsBrowser({ manifest: { browser }, subpath, conditions }: Offer): boolean {
  const hasField = typeof browser === "string" ? browser !== "" : Object.keys(browser ?? {}).length > 0;
  return conditions.includes("browser") || (subpath === "." && hasField);
}

/** For a runtime whose condition, engine and subpath all have its name. */
export function claimsRuntime(name: string, { manifest, subpath, conditions }: Offer): Claim | undefined {
  if (conditions.includes(name)) return "own";
  if (manifest.engines?.[name]) return "engines";
  return subpath.split(/[^a-z]+/).includes(name) ? "hinted" : undefined;
}
