// Turns the sandbox's paths into places, which are the same under every manager.
import type { Place } from "../model/report.js";
import { SANDBOX_PATHS } from "../model/sandbox-paths.js";

/** Before an error that it was not given, Node prints the file, the line and the code. */
const ARROW = /^((?:file:\/\/)?\/.+):\d+\n(.*)\n/m;
const FRAME = /^[ \t]+at (?:[^(\n]*\(|async )?((?:file:\/\/)?\/.+?):\d+:\d+\)?(?: \{)?$/gm;

/** Every layout, PnP's archives too, keeps a package's files under `node_modules/<name>/`. */
export function placeOf(pathOrUrl: string | undefined): Place | undefined {
  if (!pathOrUrl) return undefined;
  const location = pathOf(pathOrUrl);
  const installed = /^.*\/node_modules\/((?:@[^/]+\/)?[^/.][^/]*)(?:\/(.*))?$/.exec(location);
  if (installed) return { package: installed[1], file: installed[2] ?? "" };
  const project = `${SANDBOX_PATHS.project}/`;
  return location.startsWith(project) ? { file: location.slice(project.length) } : undefined;
}

/** PnP's hooks and pkgtest's probes are in every stack, and are never the cause. */
export function codeAt(pathOrUrl: string | undefined): Place | undefined {
  const place = placeOf(pathOrUrl);
  return place && (place.package || !/^\.(pnp\.|pkgtest\/)/.test(place.file)) ? place : undefined;
}

/** The files of a stack trace that hold a package's or a test's code, the innermost first. */
export function framesIn(stack: string): { path: string; place: Place }[] {
  return [arrowIn(stack)?.file, ...[...stack.matchAll(FRAME)].map(([, file]) => file)].flatMap((file) => {
    const place = codeAt(file);
    return file && place ? [{ path: pathOf(file), place }] : [];
  });
}

export interface Arrow {
  index: number;
  file: string;
  source: string;
}

export function arrowIn(text: string): Arrow | undefined {
  const found = ARROW.exec(text);
  return found ? { index: found.index, file: found[1] ?? "", source: found[2] ?? "" } : undefined;
}

function pathOf(pathOrUrl: string): string {
  if (!pathOrUrl.startsWith("file://")) return pathOrUrl;
  const path = pathOrUrl.slice("file://".length);
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
