import { sanitise } from "../../base/sanitise.js";
import { troubleOf } from "../../model/trouble.js";
import { wantsColours } from "../../report/colours.js";
import { createStyle, type Style } from "../../report/terminal/style.js";
import type { Mark } from "../../report/view/words.js";
import type { CliContext } from "../context.js";

const NAME_WIDTH = 9;

/** What a check found. With a `fix`, it is a warning: pkgtest runs, but not at its best. A fault is thrown. */
export interface Verdict<Value> {
  text: string;
  fix?: string;
  value: Value;
}

/** Runs checks one after another, and prints each as it ends. */
export class Checklist {
  faults = 0;
  readonly #context: CliContext;
  readonly #style: Style;

  constructor(context: CliContext) {
    const { stdout } = process;
    this.#context = context;
    this.#style = createStyle(
      wantsColours(stdout, context.environment),
      stdout.isTTY ? stdout.columns : Number.POSITIVE_INFINITY,
    );
  }

  /** Gives the check's value, or undefined after a fault. */
  async check<Value>(name: string, work: () => Promise<Verdict<Value>>): Promise<Value | undefined> {
    try {
      const { text, fix, value } = await work();
      this.show(fix ? "warning" : "passed", name, text, fix);
      return value;
    } catch (error) {
      this.#context.signal.throwIfAborted();
      const { message, hint } = troubleOf(error);
      this.faults += 1;
      this.show("failed", name, message, hint);
      return undefined;
    }
  }

  show(mark: Mark, name: string, text: string, fix?: string): void {
    const { hang, symbol } = this.#style;
    const lines = [
      ...hang(`${symbol(mark)} ${name.padEnd(NAME_WIDTH)} `, sanitise(text)),
      ...(fix ? hang(`${" ".repeat(NAME_WIDTH + 3)}fix: `, sanitise(fix)) : []),
    ];
    for (const line of lines) this.#context.print(line);
  }
}
