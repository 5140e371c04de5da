import picocolors from "picocolors";
import { sanitise } from "../base/sanitise.js";
import type { Trouble } from "../model/report.js";
import { hang } from "./terminal/wrap.js";

/** pkgtest's own trouble: the cause, then the next step. Lines are wrapped when `columns` is given. */
export function formatTrouble(trouble: Trouble, colours: boolean, columns = Number.POSITIVE_INFINITY): string {
  const { red, bold } = picocolors.createColors(colours);
  const [first = "", ...rest] = hang("✖ ", sanitise(trouble.message), columns);
  const hint = trouble.hint ? hang("  ", sanitise(trouble.hint), columns) : [];
  return [red("✖ ") + bold(first.slice(2)), ...rest, ...hint].join("\n");
}
