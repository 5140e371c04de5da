/** Whether an `os` or `cpu` list rules a value out under every manager. */
export function rulesOut(list: unknown, value: string): boolean {
  if (!Array.isArray(list) || list.length === 0 || !list.every((item) => typeof item === "string")) return false;
  if (list.includes(`!${value}`)) return true;
  return !list.some((item) => item === value || item === "any" || item.startsWith("!"));
}
