// Reads the error that Node printed, whoever ran the code.
import { SANDBOX_PATHS } from "../model/sandbox-paths.js";

/** A file in the sandbox. Without a package it is the project's own, such as a test file. */
export interface Place {
  package?: string;
  file: string;
}

export interface Crash {
  /** The output, without a manager's prefixes and the bulk of long lines. */
  text: string;
  /** `TypeError: x is not a function`, or empty where no error was printed. */
  headline: string;
  /** The file that threw, or that could not be parsed. */
  place?: Place;
  /** The line of code that Node showed. */
  source: string;
}

const MAX_LINE = 1500;
/** What npm, pnpm and Yarn Berry put before each line of an install script's output. */
const RELAYED = /^(npm (error|ERR!)|\S+ (pre|post)?install:|➤ YN0000: .*? STD(ERR|OUT))( |$)/;
const HEADLINE = /^[ \t]*(?:Uncaught |\[)?((?:[A-Z]\w{0,40})?(?:Error|Exception)(?: \[\w+\])?: .*)$/m;
const ARROW = /^((?:file:\/\/)?\/.+):\d+\n(.*)\n/m;
const FRAME = /^\s+at (?:.*? \(|async )?((?:file:\/\/)?\/.+?):\d+:\d+\)?(?: \{)?$/gm;

export function readCrash(output: string): Crash {
  const text = output
    .split("\n")
    .map((line) => line.slice(0, MAX_LINE).replace(RELAYED, "").trimEnd())
    .join("\n");
  const arrow = ARROW.exec(text);
  const thrown = HEADLINE.exec(text.slice(arrow?.index ?? 0)) ?? HEADLINE.exec(text);
  const frames = [...text.matchAll(FRAME)].map((frame) => frame[1]);
  const place = [arrow?.[1], ...frames].map(placeOf).find((candidate) => candidate && !isMachinery(candidate));
  return { text, headline: thrown?.[1] ?? "", place, source: arrow?.[2] ?? "" };
}

/** Every layout, PnP's archives too, keeps a package's files under `node_modules/<name>/`. */
export function placeOf(pathOrUrl: string | undefined): Place | undefined {
  if (!pathOrUrl) return undefined;
  const location = pathOrUrl.startsWith("file://") ? decode(pathOrUrl.slice("file://".length)) : pathOrUrl;
  const installed = /^.*\/node_modules\/((?:@[^/]+\/)?[^/.][^/]*)(?:\/(.*))?$/.exec(location);
  if (installed) return { package: installed[1], file: installed[2] ?? "" };
  const project = `${SANDBOX_PATHS.project}/`;
  return location.startsWith(project) ? { file: location.slice(project.length) } : undefined;
}

/** `dist/index.js` for the package's own file, and `undici/lib/web.js` for another's. */
export function nameOf(place: Place, ownName: string): string {
  return place.package && place.package !== ownName ? `${place.package}/${place.file}` : place.file;
}

/** PnP's hooks and pkgtest's probes are in every stack, and are never the cause. */
export function isMachinery(place: Place): boolean {
  return !place.package && /^\.(pnp\.|pkgtest\/)/.test(place.file);
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
