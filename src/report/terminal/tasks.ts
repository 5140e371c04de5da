import { sanitiseLine } from "../../base/sanitise.js";
import type { RunEvent } from "../../model/events.js";
import { clip, duration, joinPresent } from "../view/words.js";
import type { Style } from "./style.js";

type TaskEvent = Extract<RunEvent, { type: "task" }>;

/** A task that ends sooner leaves no line, unless it is a build of the user's. */
const NOTICEABLE_MS = 2000;
/** In a plain log, a task that has run this long is announced, so that the silence is explained. */
const ANNOUNCE_MS = 5000;

/** The host's work in progress: packing, pulls and builds. */
export class Tasks {
  readonly #running = new Map<string, { since: number; detail?: string; timer?: NodeJS.Timeout; isBuild: boolean }>();
  readonly #print: (line: string) => void;
  readonly #announces: boolean;

  constructor(print: (line: string) => void, announces: boolean) {
    this.#print = print;
    this.#announces = announces;
  }

  note({ state, detail, ...event }: TaskEvent, style: Style): void {
    const label = sanitiseLine(event.label);
    const task = this.#running.get(label);
    if (state === "started" && !task) {
      const announce = (): void => this.#print(`${style.dim("…")} ${label}`);
      const timer = this.#announces ? setTimeout(announce, ANNOUNCE_MS).unref() : undefined;
      this.#running.set(label, { since: Date.now(), timer, isBuild: event.code === "building" });
    } else if (state === "progress" && task) {
      task.detail = detail && sanitiseLine(detail);
    } else if (state !== "started" && task) {
      clearTimeout(task.timer);
      this.#running.delete(label);
      const took = Date.now() - task.since;
      if (took < NOTICEABLE_MS && !task.isBuild) return;
      this.#print(`${style.symbol(state === "done" ? "passed" : "error")} ${label}  ${style.dim(duration(took))}`);
    }
  }

  liveLines(style: Style): string[] {
    return [...this.#running].map(([label, { detail }]) => {
      const room = Math.max(style.columns - label.length - 5, 10);
      return joinPresent([label, detail && style.dim(clip(detail, room))], "  ");
    });
  }

  stop(): void {
    for (const { timer } of this.#running.values()) clearTimeout(timer);
    this.#running.clear();
  }
}
