// Runs a step under watch, and adds to what was seen from outside the code that the hook names for it.
import { isIP } from "node:net";
import { posix } from "node:path";
import { groupBy } from "../../../base/lists.js";
import { isRecord, recordIn } from "../../../base/records.js";
import { sanitiseLine } from "../../../base/sanitise.js";
import { MB } from "../../../base/units.js";
import type { ProjectSpec } from "../../../model/project.js";
import type { Action } from "../../../model/report.js";
import { SANDBOX_PATHS } from "../../../model/sandbox-paths.js";
import type { ProjectSandbox, Step, StepResult } from "../../../model/suite.js";
import { placeOf } from "../../../observe/places.js";
import { probePath } from "../../../runners/probe-file.js";
import { NOTES_FILE } from "./notes.js";

type Told = { type: string; target: string } & Pick<Action, "during" | "code">;

const MOST_TOLD = 20;

/** The suite that has it writes the hook into the project. */
export function isWatched({ entry }: ProjectSpec): boolean {
  return entry.checks.includes("behaviour");
}

/** The sandbox, with each of its steps watched. */
export function watching(sandbox: ProjectSandbox, phase: Action["phase"], during?: string): ProjectSandbox {
  const run = async (step: Step): Promise<StepResult> => {
    await sandbox.writeFiles([{ path: NOTES_FILE, contents: "" }]);
    const result = await sandbox.run({
      ...step,
      watch: phase,
      env: { ...step.env, NODE_OPTIONS: `--require ${probePath("hook")}` },
    });
    const notes = result.endedSandbox ? undefined : await sandbox.readFile(NOTES_FILE, MB);
    const told = toldIn(String(notes ?? ""), (text) => sanitiseLine(sandbox.clean(text.slice(0, 300))));
    return {
      ...result,
      behaviour: explained(result.behaviour ?? [], told, phase).map((each) => ({
        ...each,
        during: each.during ?? during,
      })),
    };
  };
  return { ...sandbox, run };
}

function explained(seen: Action[], told: Told[], phase: Action["phase"]): Action[] {
  const ofType = (wanted: string): Told[] => told.filter(({ type }) => type === wanted);
  const programs = ofType("program");
  const explain = (action: Action): Action => {
    const { type, target } = action;
    const address = ofType("host").find((each) => isIP(each.target) && !/^(127\.|0\.0\.0\.0|::)/.test(each.target));
    if (type === "host" && !target) return { ...action, ...address, type };
    const word = posix.basename(type === "process" ? (target.split(" ")[0] ?? "") : target);
    const note =
      ofType(type === "host" ? type : "file").find((each) => each.target === target) ??
      programs.find((each) => each.target.includes(word)) ??
      (type === "process" ? programs[0] : undefined);
    return { ...action, during: note?.during, code: note?.code };
  };
  // The hook sees every program that Node starts, and a look from outside only those that last.
  const onlyTold = (["program", "variable"] as const).flatMap((type) =>
    groupBy(ofType(type), ({ target }) => target)
      .slice(0, MOST_TOLD)
      .map(([first]): Action => ({ ...first, type, phase })),
  );
  return [...seen.filter(({ type }) => type !== "program" || programs.length === 0).map(explain), ...onlyTold];
}

/** The notes come from the package's own process, and may have any shape. */
function toldIn(text: string, clean: (text: string) => string): Told[] {
  let during: string | undefined;
  return text
    .split("\n")
    .map(recordIn)
    .filter(isRecord)
    .flatMap((note): Told[] => {
      if (typeof note.during === "string") during = clean(note.during) || undefined;
      if (typeof note.type !== "string" || typeof note.target !== "string") return [];
      const places = [note.frames].flat().flatMap((frame) => {
        const [, file, line] = /^(.*):(\d{1,9})$/.exec(String(frame).slice(0, 4096)) ?? [];
        const place = placeOf(file);
        return place?.package ? [{ package: clean(place.package), file: clean(place.file), line: Number(line) }] : [];
      });
      const [inner, caller] = [places[0], places.at(-1)?.package];
      const code = inner && { ...inner, caller: caller === inner.package ? undefined : caller };
      return [{ type: note.type, target: clean(note.target.replaceAll(`${SANDBOX_PATHS.home}/`, "~/")), during, code }];
    });
}
