// Names an error and its place, for people and for fingerprints.
import type { ObservedError, Place } from "../model/report.js";
import { clip } from "../model/words.js";
import type { Failure } from "./cause.js";

/** `dist/index.js` for the package's own file, and `undici/lib/web.js` for another's. */
export function nameOf(place: Place, ownName: string): string {
  return place.package && place.package !== ownName ? `${place.package}/${place.file}` : place.file;
}

/** The file that threw, or else the one that the test is about. */
export function fileAtFault({ test, facts }: Failure): string {
  return test.error?.place ? nameOf(test.error.place, facts.name) : (test.subject?.file ?? test.name);
}

/** `TypeError: x is not a function`, or empty where no error was seen. */
export function headlineOf(error: ObservedError | undefined): string {
  return clip([error?.name, error?.message].filter(Boolean).join(": "));
}

/** For the end of a sentence. */
export function withHeadline(sentence: string, error: ObservedError | undefined): string {
  return [sentence, headlineOf(error)].filter(Boolean).join(": ");
}

/** V8's messages change with Node's version, so only an author's own is part of the fault's name. */
export function thrownFault(failure: Failure): string {
  const { name = "", message = "", problem } = failure.test.error ?? {};
  const isV8s = /^(Type|Reference|Syntax|Range)Error$/.test(name);
  const what = problem && "name" in problem ? problem.name : isV8s ? "" : message.replace(/(?<!\S)\S*\/\S*|\d+/g, "");
  return `throws ${fileAtFault(failure)} ${name} ${what}`;
}
