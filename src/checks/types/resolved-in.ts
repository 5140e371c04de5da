import type { Program, SourceFile } from "typescript-api";

type Resolution = { resolvedModule?: Resolution; resolvedFileName?: string };
type Visit = (resolution: Resolution | undefined, specifier: string) => void;

/** The file that each of a file's imports leads to. Before 5.3 the file kept them itself, and before 5.0 unwrapped. */
export function resolvedIn(
  program: Program & { forEachResolvedModule?(visit: Visit, file: SourceFile): void },
  file: SourceFile & { resolvedModules?: { forEach(visit: Visit): void } },
): [specifier: string, file: string][] {
  const found: [string, string][] = [];
  const visit: Visit = (resolution, specifier) => {
    const name = (resolution?.resolvedModule ?? resolution)?.resolvedFileName;
    if (name) found.push([specifier, name]);
  };
  if (program.forEachResolvedModule) program.forEachResolvedModule(visit, file);
  else file.resolvedModules?.forEach(visit);
  return found;
}
