import type { Program, Resolution, SourceFile } from "../../runners/compiler.js";

/** The file that each of a file's imports leads to. Before 5.3 the file kept them itself, and before 5.0 unwrapped. */
export function resolvedIn(program: Program, file: SourceFile): [specifier: string, file: string][] {
  const found: [string, string][] = [];
  const visit = (resolution: Resolution | undefined, specifier: string): void => {
    const name = (resolution?.resolvedModule ?? resolution)?.resolvedFileName;
    if (name) found.push([specifier, name]);
  };
  if (program.forEachResolvedModule) program.forEachResolvedModule(visit, file);
  else file.resolvedModules?.forEach(visit);
  return found;
}
