import { sanitiseLine } from "../../base/sanitise.js";
import type { RunEvent } from "../../model/events.js";
import { withoutLogin } from "../../model/git-url.js";
import type { Project } from "../../model/project.js";
import type { ProjectResult } from "../../model/report.js";
import { clean } from "../view/clean.js";
import { outcomeOf } from "../view/grid.js";
import { clip, count, duration, joinPresent, nameProjects, type ProjectTraits } from "../view/words.js";
import type { Style } from "./style.js";
import { pad, widthOf } from "./wrap.js";

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const WIDEST_NAME = 48;

/** Which projects are running and how many are done. */
export class Progress {
  readonly #startedAt = Date.now();
  readonly #planned = new Map<string, ProjectTraits>();
  readonly #running = new Map<string, { stage: string; since: number }>();
  #names = nameProjects([]);
  #nameWidth = 0;
  #done = 0;
  #failed = 0;

  note(event: RunEvent): void {
    if (event.type === "planned") {
      for (const project of event.projects) this.#planned.set(project.id, traitsOf(project));
      const planned = [...this.#planned.values()];
      this.#names = nameProjects(planned);
      const widest = planned.reduce((most, traits) => Math.max(most, widthOf(this.#names.full(traits))), 0);
      this.#nameWidth = Math.min(widest, WIDEST_NAME);
    } else if (event.type === "stage") {
      const since = this.#running.get(event.projectId)?.since ?? Date.now();
      this.#running.set(event.projectId, { stage: sanitiseLine(event.stage), since });
    } else if (event.type === "project-dropped") {
      this.#planned.delete(event.projectId);
      this.#running.delete(event.projectId);
    } else if (event.type === "project-done") {
      this.#running.delete(event.result.id);
      this.#done += 1;
      if (event.result.status === "failed") this.#failed += 1;
    }
  }

  /** The line that stays for a finished project. Its failures may yet be excused, when the whole matrix is known. */
  doneLine(result: ProjectResult, style: Style): string {
    const { mark, text } = outcomeOf([result]);
    const name = this.#name(clean({ ...result, tests: [] }));
    const took = result.status === "skipped" ? "" : style.dim(duration(result.durationMs));
    return `${style.symbol(mark)} ${name}  ${pad(text, 11)} ${took}`.trimEnd();
  }

  /** `tasks` are what the host is busy with. The block never outgrows `rows`, or its top could not be erased. */
  liveLines(tasks: string[], rows: number, style: Style): string[] {
    const now = Date.now();
    const spinner = style.cyan(SPINNER[Math.floor(now / 100) % SPINNER.length]);
    const projects = [...this.#running].map(([id, { stage, since }]) => {
      const traits = this.#planned.get(id);
      return `${traits ? this.#name(traits) : sanitiseLine(id)}  ${pad(stage, 11)} ${style.dim(seconds(now - since))}`;
    });
    const busy = [...tasks, ...projects].map((line) => `${spinner} ${line}`).slice(0, Math.max(rows - 3, 1));
    if (this.#planned.size === 0) return busy;
    const counter = joinPresent([
      `${this.#done} of ${count(this.#planned.size, "project")} done`,
      this.#failed > 0 && style.paint("failed", `${this.#failed} failed`),
      seconds(now - this.#startedAt),
    ]);
    return [...busy, `  ${counter}`];
  }

  #name(traits: ProjectTraits): string {
    return pad(clip(this.#names.full(traits), WIDEST_NAME), this.#nameWidth);
  }
}

function traitsOf({
  packageName,
  entry,
  node,
  manager,
  layout,
  moduleType,
  installScripts,
  variant,
  nodeRole,
}: Project): ProjectTraits {
  const { name: packageManager, alias } = manager;
  const builtIn = entry.checks.length > 0;
  return clean({
    package: packageName,
    node,
    packageManager,
    alias,
    layout,
    moduleType,
    installScripts,
    builtIn,
    variant,
    lowestNode: nodeRole === "lowest",
    downstream: entry.downstream && { kind: entry.downstream.kind, name: withoutLogin(entry.downstream.name) },
  });
}

function seconds(milliseconds: number): string {
  return `${Math.floor(milliseconds / 1000)} s`;
}
