import path from "node:path";
import type { Environment } from "../base/environment.js";
import { outputFolder } from "../base/output-folder.js";
import type { Report } from "../model/report.js";
import { chooseDestinations, type Destination, STDOUT } from "./destinations.js";
import { FORMATS } from "./formats.js";
import { type Log, openLog } from "./log.js";
import { openReportFile } from "./report-file.js";
import type { Reporter } from "./reporter.js";
import { openTerminal } from "./terminal/reporter.js";

export interface ReporterOptions {
  /** The values of `--reporter`: `name` or `name=path`. */
  reporters: string[];
  outputFiles: string[];
  environment: Environment;
  stdout: NodeJS.WriteStream;
  stderr: NodeJS.WriteStream;
  debug: boolean;
  timings: boolean;
}

export interface Reporters extends Reporter {
  /** Clears the live display and holds back all lines, for a prompt. */
  pause(): void;
  resume(): void;
}

/** All the reporters of one run as one. `finish` writes every report that it can before it throws for one it cannot. */
export async function openReporters(options: ReporterOptions): Promise<Reporters> {
  const { environment, debug, timings } = options;
  const destinations = chooseDestinations(options.reporters, options.outputFiles, environment.cwd);
  const inActions = environment.variables.GITHUB_ACTIONS === "true";
  const stdout = openLog(options.stdout, inActions);
  const stderr = openLog(options.stderr, inActions);
  const log = destinations.some(({ file }) => file === STDOUT) ? stderr : stdout;
  // GitHub's runner reads the two streams in no fixed order, so one could lift the other's stop-commands.
  const terminal = openTerminal({ log, errorLog: inActions ? log : stderr, environment, debug, timings });

  const documents: Document[] = [];
  for (const { name, file } of destinations) {
    if (file === undefined && name !== "html") continue;
    const target = file ?? path.join(await outputFolder(environment.cwd), "report.html");
    documents.push(await openDocument({ name, file: target }, stdout));
  }
  const wantsGitHub = inActions || destinations.some(({ name, file }) => name === "github" && file === undefined);
  const github = wantsGitHub ? (await import("./github/reporter.js")).openGitHub(log, environment) : undefined;

  return {
    onEvent: terminal.onEvent,
    pause: terminal.pause,
    resume: terminal.resume,
    async finish(report) {
      terminal.stopProgress();
      const outcomes = await Promise.allSettled(documents.map((document) => document.write(report)));
      const saved = documents.filter(({ file }, index) => file !== STDOUT && outcomes[index]?.status === "fulfilled");
      try {
        await github?.finish(report);
        terminal.printResults(report, saved);
      } finally {
        await Promise.all([stdout.close(), stderr.close()]);
      }
      for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
    },
  };
}

interface Document extends Required<Destination> {
  write(report: Report): Promise<void>;
}

async function openDocument({ name, file }: Required<Destination>, stdout: Log): Promise<Document> {
  const save = file === STDOUT ? stdout.writeTrusted : await openReportFile(file);
  return { name, file, write: async (report) => save((await FORMATS[name]())(report)) };
}
