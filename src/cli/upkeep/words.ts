import { count } from "../../report/view/words.js";

export function day(timeMs: number): string {
  const days = Math.floor((Date.now() - timeMs) / (24 * 60 * 60 * 1000));
  return days < 1 ? "today" : `${count(days, "day")} ago`;
}
