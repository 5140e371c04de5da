const OTHER_RUNTIME =
  /(^|[/._-])(bun|deno|cloudflare|workerd|edge|fastly|react-native|expo|electron|service-?worker|web-?worker|worklet)($|[/._-])/i;

/** Whether a subpath's name says that it is not meant for Node. */
export function isForOtherRuntime(subpath: string): boolean {
  return OTHER_RUNTIME.test(subpath);
}

export function isForBrowsers(subpath: string): boolean {
  return /(^|[/._-])(browser|web|umd|iife|worker)($|[/._-])/i.test(subpath);
}

/** Whether its author offers it to no one. */
export function isPrivate(subpath: string): boolean {
  return /\/(_[\w-]*|internal|private)(\/|$)/.test(subpath);
}
