/** Whether a line of `checks.ignore` names this entry point, bin or kind of finding. `*` stands for any text. */
export function isIgnored(ignore: readonly string[], name: string): boolean {
  return ignore.some((line) => matches(line.split("*"), name));
}

function matches([first = "", ...rest]: string[], name: string): boolean {
  const last = rest.pop();
  if (last === undefined) return name === first;
  if (!name.startsWith(first)) return false;
  let position = first.length;
  for (const part of rest) {
    const found = name.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return name.slice(position).endsWith(last);
}
