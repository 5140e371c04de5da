export const KB = 1024;
export const MB = 1024 * KB;
export const GB = 1024 * MB;

const BYTES = { t: 1024 * GB, g: GB, m: MB, k: KB, "": 1 };
const MILLISECONDS = { h: 3_600_000, m: 60_000, s: 1000, ms: 1 };
/** Node fires a longer timer at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

/** As Docker reads them, `2g`, `2GB` and `2 GiB` are the same. */
export function parseSize(text: string): number | undefined {
  const [, amount, unit] = text.toLowerCase().match(/^(\d+(?:\.\d+)?)\s*([kmgt]?)(?:i?b|i)?$/) ?? [];
  const bytes = Math.round(Number(amount) * BYTES[unit as keyof typeof BYTES]);
  return Number.isSafeInteger(bytes) ? bytes : undefined;
}

export function parseDuration(text: string): number | undefined {
  const pattern = /^(\d+(?:\.\d+)?)\s*(?:(ms|s|m|h)(?:ec(?:ond)?s?|in(?:ute)?s?|ours?)?)?$/;
  const [, amount, unit = "ms"] = text.toLowerCase().replaceAll("_", "").match(pattern) ?? [];
  // A bare 30.000 is thirty thousand in much of the world.
  if (unit === "ms" && /\.\d{3}$/.test(amount ?? "")) return undefined;
  const milliseconds = Math.round(Number(amount) * MILLISECONDS[unit as keyof typeof MILLISECONDS]);
  return milliseconds > 0 && milliseconds <= MAX_TIMER_MS ? milliseconds : undefined;
}

export function formatSize(bytes: number): string {
  return inLargestUnit(bytes, BYTES);
}

/** For people, where `formatSize` is exact and can be written in a config. */
export function roundedSize(bytes: number): string {
  const megabytes = bytes / MB;
  if (megabytes >= 1024) return `${(megabytes / 1024).toFixed(1)} GB`;
  return megabytes >= 1 ? `${Math.round(megabytes)} MB` : `${Math.ceil(bytes / KB)} KB`;
}

export function formatDuration(milliseconds: number): string {
  return inLargestUnit(milliseconds, MILLISECONDS);
}

function inLargestUnit(amount: number, units: Record<string, number>): string {
  const [unit, factor] = Object.entries(units).find(([, each]) => amount % each === 0) ?? ["", 1];
  return `${amount / factor}${unit}`;
}
