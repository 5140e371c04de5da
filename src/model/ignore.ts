/** The line of `checks.ignore` that names this entry point or bin. `*` stands for any text. */
export function lineThatIgnores(ignore: readonly string[], name: string): string | undefined {
  return ignore.find((line) => matches(line.split("*"), name));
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
