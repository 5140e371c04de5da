// Reads the output of --help.

/** Each spelling of each flag with what it takes: `-p <value>`, `--node <values...>`, `--debug`. */
export function flagsIn(help) {
  return [...help.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)( <[^>]+>)?/gm)].flatMap(([, short, long, value]) => {
    const takes = value ? (value.endsWith("...>") ? " <values...>" : " <value>") : "";
    return [short, long].filter(Boolean).map((name) => name + takes);
  });
}

export function commandsIn(help) {
  const section = help.match(/^Commands:\n((?: .*\n?)+)/m)?.[1] ?? "";
  return [...section.matchAll(/^ {2}([a-z][\w-]*)/gm)].map(([, name]) => name).filter((name) => name !== "help");
}
