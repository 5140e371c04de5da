// Reads what a package manager printed as an install failed.
import * as z from "zod";
import { INSTALL_SCRIPTS } from "../model/install-scripts.js";
import { plainLines } from "./errors.js";
import { placeOf } from "./places.js";

const text = z.string().optional();

export const installObservation = z.object({
  /** An install script failed. `owner` is its package, where the manager names it. */
  script: z.object({ owner: text, stage: text, commandLine: text }).optional(),
  /** A command that the shell did not find. */
  missingCommand: text,
  /** The names on the lines that tell of a package or a version which the registry lacks. */
  unpublished: z.array(z.string()),
  /** The packages, at any depth, that it names as missing from the registry. */
  notInRegistry: z.array(z.object({ name: z.string(), range: z.string() })).optional(),
  /** The local paths that it mentions. */
  paths: z.array(z.string()),
  /** The peer range that npm could not satisfy, for people. */
  peerConflict: text,
  /** The line that says most, for people. */
  complaint: text,
  /** It lacked a compiler, Python or git. */
  lackedToolchain: z.boolean(),
});
export type InstallObservation = z.output<typeof installObservation>;

/** How npm, pnpm, Yarn 1, Yarn Berry and Bun each name the package whose script failed, by name or by folder. */
const SCRIPT_OWNERS = [
  /^npm (?:error|ERR!) path (.+)\n(?:.*\n)?npm (?:error|ERR!) command failed/m,
  /(?<!\S)(\S*node_modules\/\S+) (?:pre|post)?install: Failed/,
  /^error (\/.+): Command failed/m,
  /YN0009: \W*?(@?\w[^@\s]*)@.*couldn't be built/,
  /install script from "(.+?)" (?:exited|terminated)/,
  /(?<![^\s"'])(@?\w[^@\s]*)@\S+ (?:pre|post)?install: /,
];
const COMPLAINTS = [
  /^npm (?:error|ERR!) (?!code |errno |syscall |path |A complete log)(\S.*)/m,
  /(ERR_PNPM_\w+.*)/,
  /^error:? (.+)/m,
  /YN0(?!000|002|004|007|013|060|085|086)\d{3}: [^\w@]*(.+)/,
];
const UNPUBLISHED =
  /ETARGET|E404|NO_MATCHING_VERSION|FETCH_404|No matching version|Couldn't find (any versions|package)|No candidates found|No version matching|Not [Ff]ound|\b404\b|failed to resolve/;
/** In the words of Yarn 1 (twice), Yarn Berry, npm and pnpm, and Bun. */
const NOT_IN_REGISTRY = [
  /Couldn't find any versions for "(?<name>[^"]+)" that matches "(?<range>[^"]*)"/,
  /Couldn't find package "(?<name>@?[^@"]+)@(?<range>[^"]*)"/,
  /(?<![\w@/.-])(?<name>@?\w[\w/.-]*)@npm:(?<range>[^:]+): (?:No candidates found|Package not found)/,
  /No matching version found for (?<name>@?[^@\s]+)@(?<range>.+?)(?:\.$| while |$)/,
  /No version matching "(?<range>[^"]*)" found for specifier "(?<name>[^"]+)"/,
];
const MISSING_TOOL =
  /gyp ERR!|\b(git|make|g\+\+|gcc|cc|c\+\+|python3?)"?: (command )?not found|spawn (git|make|python3?) ENOENT|find the binary git|"git (clone|fetch)" for|(?<![\w.-])git(?![\w-]).*(ENOENT|not found|not installed|No such file)/i;
const MOST_WORDS = 200;

/** `output` is not yet masked, and `clean` masks what is kept for people. */
export function readInstallOutput(output: string, clean: (text: string) => string): InstallObservation {
  const printed = output.replace(/^(.{1500}).+$/gm, "$1");
  const lines = plainLines(printed);
  const first = (patterns: RegExp[], within: string): string | undefined =>
    patterns.map((pattern) => pattern.exec(within)?.[1]).find(Boolean);
  const named = first(SCRIPT_OWNERS, printed);
  const script = {
    owner: named?.includes("node_modules/") ? placeOf(`/${named}`)?.package : named,
    stage: INSTALL_SCRIPTS.find(
      (stage) => printed.includes(` ${stage}: Failed`) || printed.includes(` ${stage} script from`),
    ),
    commandLine: first([/^command sh -c (.+)/m, /^Command: (.+)/m], lines),
  };
  const missingCommand = first([/command not found: (\S+)/, /(?<![^\s:])([^\s:]+): (?:command )?not found/], lines);
  const refusals = lines.split("\n").filter((line) => UNPUBLISHED.test(line) && !/\bwarn/i.test(line));
  const names = refusals.flatMap((line) => line.replace(/%2f/gi, "/").split(/[\s"':,]+|(?<=\w)@|(?<=\d)\//));
  const absent = refusals.flatMap((line) => {
    const { name, range = "" } = NOT_IN_REGISTRY.map((pattern) => pattern.exec(line)?.groups).find(Boolean) ?? {};
    return name ? [[name, { name: clean(name), range: clean(range) }] as const] : [];
  });
  return {
    script: named || /ELIFECYCLE|LIFECYCLE_SCRIPT_FAILED/.test(printed) ? script : undefined,
    missingCommand,
    unpublished: /(sh|bash): .*not found/.test(lines) ? [] : [...new Set(names)].slice(0, MOST_WORDS),
    notInRegistry: absent.length > 0 ? [...new Map(absent).values()].slice(0, MOST_WORDS) : undefined,
    paths: [...new Set(lines.split(/[\s"'(),]+/).filter((word) => /^(file:|link:|\.{0,2}\/)/.test(word)))].slice(
      0,
      MOST_WORDS,
    ),
    peerConflict: first([/Could not resolve dependency:\n.*?(peer.* from \S+)/], clean(lines)),
    complaint: first(COMPLAINTS, clean(printed)),
    lackedToolchain: MISSING_TOOL.test(printed),
  };
}
