// A fingerprint of all that a type check reads, which takes a fraction of the check's time.
import { createHash } from "node:crypto";
import type { Compiler, CompilerHost, SourceFile } from "../../checks/shared/compiler.js";

export interface TypeInput {
  /** The same in two projects when their files, options and resolutions are, wherever the manager put each file. */
  fingerprint: string;
  /** The files that are emitted. */
  sources: string[];
}

/**
 * The compiler itself follows the imports, but through stand-ins that hold nothing else, so that it parses almost
 * nothing. Its own libraries follow from its version. Gives nothing before TypeScript 5.3, which cannot list resolutions.
 */
export function typeInputOf(
  ts: Compiler,
  { readFile }: CompilerHost,
  rootNames: string[],
  options: object,
): TypeInput | undefined {
  if (!ts.JSDocParsingMode) return undefined;
  const hashes = new Map<string, string>();
  const host = ts.createCompilerHost(options);
  host.getSourceFile = (file, how) => {
    const text = readFile(file);
    if (text === undefined) return undefined;
    hashes.set(file, createHash("sha256").update(text).digest("hex"));
    return ts.createSourceFile(file, /\/node_modules\/.*\.d\.[cm]?ts$/.test(file) ? importsOf(ts, text) : text, how);
  };
  const program = ts.createProgram(rootNames, { ...options, noLib: true }, host);
  if (!program.forEachResolvedModule) return undefined;

  const describe = (file: SourceFile): unknown[] => {
    const edges: unknown[] = [];
    program.forEachResolvedModule?.(
      ({ resolvedModule }, name) =>
        void edges.push(name, hashes.get(resolvedModule?.resolvedFileName ?? "") ?? !resolvedModule),
      file,
    );
    return [file.fileName.split("/node_modules/").pop(), hashes.get(file.fileName), file.impliedNodeFormat, edges];
  };
  const files = program.getSourceFiles();
  return {
    fingerprint: createHash("sha256")
      .update(JSON.stringify([ts.version, options, files.map(describe)]))
      .digest("hex"),
    sources: files.filter((file) => !file.isDeclarationFile).map((file) => file.fileName),
  };
}

function importsOf(ts: Compiler, text: string): string {
  const found = ts.preProcessFile(text, true, false);
  const references = text.match(/^\s*\/\/\/\s*<reference\s.*$/gm) ?? [];
  return [...references, ...found.importedFiles.map(({ fileName }) => `import ${JSON.stringify(fileName)};`)].join(
    "\n",
  );
}
