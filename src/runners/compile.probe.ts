// Usage: compile.cjs <tsconfig> <package name>
//
// Does what `tsc --project` does, but checks only the project's files and the package's own declarations. Those of
// third parties take most of tsc's time, and their errors are not the package's.
import { createRequire } from "node:module";
import type { CompilerOptions, Diagnostic, Program, SourceFile } from "typescript-api";

/** With these, what is emitted for a file depends on other files. */
const NEEDS_WHOLE_PROGRAM = ["emitDecoratorMetadata", "declaration", "composite", "outFile"];

const [tsconfig = "", packageName = ""] = process.argv.slice(2);
const ts: typeof import("typescript-api") = createRequire(`${process.cwd()}/`)("typescript");
const reader = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: fail };
const config = ts.getParsedCommandLineOfConfigFile(tsconfig, {}, reader) ?? process.exit();
// What compiles under `isolatedModules` means the same when it is transpiled file by file.
const isolated = { isolatedModules: true, ...config.options };
const mayBeIsolated = isolated.isolatedModules && !NEEDS_WHOLE_PROGRAM.some((option) => config.options[option]);
const host = ts.createCompilerHost(config.options);
// As in tsc: comments matter only where they can hold types.
host.jsDocParsingMode = ts.JSDocParsingMode?.ParseForTypeErrors;

const program = programOf(config.fileNames, mayBeIsolated ? isolated : config.options);
if (mayBeIsolated && errorsOf(program).length === 0) {
  emit(program);
  console.log("each file can be transpiled alone");
} else {
  const whole = mayBeIsolated ? programOf(config.fileNames, config.options, program) : program;
  fail(...errorsOf(whole));
  emit(whole);
}

function programOf(rootNames: string[], options: CompilerOptions, oldProgram?: Program): Program {
  return ts.createProgram(rootNames, options, host, oldProgram, config.errors);
}

function errorsOf(program: Program): Diagnostic[] {
  const files = program.getSourceFiles().filter(isOurs);
  return [
    ...program.getConfigFileParsingDiagnostics(),
    ...program.getOptionsDiagnostics(),
    ...program.getGlobalDiagnostics(),
    ...files.flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]),
  ];
}

/** File by file: asked to emit the whole program, the compiler would first check all of it. */
function emit(program: Program): void {
  const sources = program.getSourceFiles().filter((file) => isOurs(file) && !file.isDeclarationFile);
  fail(...sources.flatMap((file) => program.emit(file).diagnostics));
}

function isOurs({ fileName }: SourceFile): boolean {
  const inPackage = fileName.split("/node_modules/").slice(1).pop();
  return inPackage === undefined || inPackage.startsWith(`${packageName}/`);
}

function fail(...diagnostics: Diagnostic[]): void {
  if (diagnostics.length === 0) return;
  process.stdout.write(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  process.exitCode = 2;
}
