import path from "node:path";
import type { Environment } from "../../base/environment.js";
import { sanitise, sanitiseLine } from "../../base/sanitise.js";
import type { RunEvent } from "../../model/events.js";
import type { Report } from "../../model/report.js";
import { wantsColours } from "../colours.js";
import type { Destination } from "../destinations.js";
import type { Log } from "../log.js";
import { Progress } from "./progress.js";
import { renderResults } from "./results.js";
import { openScreen } from "./screen.js";
import { createStyle, type Style } from "./style.js";
import { Tasks } from "./tasks.js";

export interface TerminalOptions {
  log: Log;
  errorLog: Log;
  environment: Environment;
  debug: boolean;
  timings: boolean;
}

export interface Terminal {
  onEvent(event: RunEvent): void;
  pause(): void;
  resume(): void;
  stopProgress(): void;
  printResults(report: Report, saved: Required<Destination>[]): void;
}

/** Prose is hard to read in longer lines. */
const WIDEST = 100;

export function openTerminal({ log, errorLog, environment, debug, timings }: TerminalOptions): Terminal {
  const isLive = Boolean(log.stream.isTTY) && environment.variables.TERM !== "dumb" && !environment.isCI;
  // Asked for each time, since a window can be resized.
  const styleOf = ({ stream }: Log): Style => {
    const columns = stream.isTTY ? Math.min(stream.columns || 80, WIDEST) : Number.POSITIVE_INFINITY;
    return createStyle(wantsColours(stream, environment), columns);
  };
  let hasPrinted = false;
  const print = (lines: string[], to = log): void => {
    hasPrinted = true;
    screen.print(lines, to);
  };
  const progress = new Progress();
  const tasks = new Tasks((line) => print([line]), !isLive);
  const liveLines = (): string[] =>
    progress.liveLines(tasks.liveLines(styleOf(log)), log.stream.rows || 24, styleOf(log));
  const screen = openScreen(log, isLive ? liveLines : undefined);

  return {
    pause: screen.pause,
    resume: screen.resume,
    onEvent(event) {
      progress.note(event);
      if (event.type === "task") {
        tasks.note(event, styleOf(log));
      } else if (event.type === "notice") {
        const style = styleOf(log);
        print(style.hang(`${style.symbol("note")} `, sanitise(event.message)));
      } else if (event.type === "first-error") {
        const [style, { title, message }] = [styleOf(log), event.finding];
        print(
          style.hang(
            `${style.symbol("error")} `,
            sanitiseLine(`The first error is known, and the run goes on. ${title}: ${message}`),
          ),
        );
      } else if (event.type === "debug" && debug) {
        const style = styleOf(errorLog);
        print(style.hang(style.dim("debug "), sanitise(event.message)), errorLog);
      } else if (event.type === "project-done" && (!isLive || ["failed", "error"].includes(event.result.status))) {
        print([progress.doneLine(event.result, styleOf(log))]);
      }
    },
    stopProgress() {
      tasks.stop();
      screen.stop();
    },
    printResults(report, saved) {
      const files = saved.map(({ name, file }): [string, string] => [name, shortPath(file, environment.cwd)]);
      const { body, trouble, summary } = renderResults(report, styleOf(log), styleOf(errorLog), { timings, files });
      for (const [text, to] of [
        [body, log],
        [trouble, errorLog],
        [summary, log],
      ] as const) {
        if (text) print(hasPrinted ? ["", text] : [text], to);
      }
    },
  };
}

function shortPath(file: string, cwd: string): string {
  const relative = path.relative(cwd, file);
  return relative.startsWith("..") ? file : relative;
}
