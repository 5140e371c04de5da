import path from "node:path";
import { PkgtestError } from "../base/errors.js";
import { REPORTER_NAMES, type ReporterName } from "../model/names.js";

/** A report to write. Without a `file` it goes to that reporter's usual place. */
export interface Destination {
  name: ReporterName;
  file?: string;
}

export const STDOUT = "-";

const TAKE_OUTPUT_FILE: ReporterName[] = ["json", "junit", "html"];
const BY_EXTENSION: Record<string, ReporterName> = {
  ".json": "json",
  ".xml": "junit",
  ".html": "html",
  ".htm": "html",
  ".md": "github",
  ".txt": "terminal",
};

/** Reads the values of `--reporter` and `--output-file`. Files come back absolute, or as `STDOUT`. */
export function chooseDestinations(reporters: string[], outputFiles: string[], cwd: string): Destination[] {
  const destinations = reporters.flatMap((value) => (value.includes("=") ? [value] : value.split(","))).map(parse);
  const waiting = destinations.filter(({ name, file }) => file === undefined && TAKE_OUTPUT_FILE.includes(name));
  for (const file of outputFiles) {
    const next = waiting.shift();
    if (next) next.file = file;
    else destinations.push({ name: inferName(file), file });
  }
  const placed = destinations.map((destination) => place(destination, cwd));
  const distinct = [...new Map(placed.map((each) => [`${each.name}=${each.file}`, each])).values()];
  refuseSharedFile(distinct);
  return distinct;
}

function parse(value: string): Destination {
  const [given = "", ...file] = value.split("=");
  const name = REPORTER_NAMES.find((known) => known === given.trim().toLowerCase());
  if (!name) {
    throw new PkgtestError(
      `--reporter: there is no reporter named ${JSON.stringify(given)}`,
      `Use one of ${REPORTER_NAMES.join(", ")}, alone or as name=path.`,
    );
  }
  return file.length > 0 ? { name, file: file.join("=") } : { name };
}

function inferName(file: string): ReporterName {
  const name = BY_EXTENSION[path.extname(file).toLowerCase()];
  if (name) return name;
  throw new PkgtestError(
    `--output-file: no reporter is left for ${JSON.stringify(file)}, and its extension names none`,
    `Add --reporter <name>, or end the file's name in one of ${Object.keys(BY_EXTENSION).join(", ")}.`,
  );
}

function place({ name, file }: Destination, cwd: string): Destination {
  if (file === "") throw new PkgtestError(`The ${name} report's path is empty`, `Give one: --reporter ${name}=<path>.`);
  if (file !== undefined && file !== STDOUT && file !== "/dev/stdout") return { name, file: path.resolve(cwd, file) };
  const isUsualPlace = name === "terminal" || (file === undefined && (name === "html" || name === "github"));
  return isUsualPlace ? { name } : { name, file: STDOUT };
}

function refuseSharedFile(destinations: Destination[]): void {
  for (const destination of destinations) {
    const { name, file } = destination;
    const other = destinations.find((each) => each !== destination && each.file === file);
    if (file === undefined || !other) continue;
    throw new PkgtestError(
      `The ${name} and ${other.name} reports would both go to ${file === STDOUT ? "standard output" : file}`,
      `Give each a file of its own: --reporter ${other.name}=<path>.`,
    );
  }
}
