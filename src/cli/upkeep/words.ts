import { MB } from "../../base/units.js";
import { count } from "../../report/view/words.js";

export function size(bytes: number): string {
  const megabytes = bytes / MB;
  if (megabytes >= 1024) return `${(megabytes / 1024).toFixed(1)} GB`;
  return megabytes >= 1 ? `${Math.round(megabytes)} MB` : `${Math.ceil(bytes / 1024)} KB`;
}

export function day(timeMs: number): string {
  const days = Math.floor((Date.now() - timeMs) / (24 * 60 * 60 * 1000));
  return days < 1 ? "today" : `${count(days, "day")} ago`;
}
