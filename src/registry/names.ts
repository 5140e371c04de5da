export function isVersionOrTag(text: string): boolean {
  return /^\w[\w.+-]{0,255}$/.test(text);
}

/** Where a tarball is by convention, relative to its registry. pnpm and Yarn Berry lock no URL of this form. */
export function tarballPath(name: string, version: string): string {
  return `${name}/-/${unscoped(name)}-${version}.tgz`;
}

export function unscoped(name: string): string {
  return name.slice(name.indexOf("/") + 1);
}
