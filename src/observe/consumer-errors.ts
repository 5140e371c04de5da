// Bundlers and runtimes print an error among excerpts of code, advice and stack frames.
import { clip } from "../model/words.js";
import { plainLines } from "./errors.js";

const EXCERPT = /^\s*(\d+ \||\^|at |$)/;
const HEADLINE = /^(?:error: )?(?:Uncaught (?:\(in promise\) )?)?(\w*(?:Error|Exception)\b.*)|^error: (.*)/;

/** The line that says what is wrong, with paths that start at a package's name. */
export function readConsumerError(output: string): string {
  const lines = plainLines(output)
    .split("\n")
    .filter((line) => !EXCERPT.test(line));
  const headline = lines.map((line) => HEADLINE.exec(line)?.slice(1).find(Boolean)).find(Boolean);
  const line = (headline ?? lines[0] ?? "").trim();
  return clip(
    line
      .replace(/(?:file:\/\/)?\/sandbox\/\S*\/node_modules\//g, "")
      .replace(/\/sandbox\/project\/\.pkgtest\/consumer-\w+/g, "the application"),
  );
}
