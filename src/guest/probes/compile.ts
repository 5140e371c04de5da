// Usage: compile.cjs <tsconfig> <package name>
//
// Does what `tsc --project` does, but checks only the project's files and the package's own declarations. Those of
// third parties take most of tsc's time, and their errors are not the package's.
import { createRequire } from "node:module";

interface SourceFile {
  fileName: string;
  isDeclarationFile: boolean;
}
interface Program {
  getSourceFiles(): SourceFile[];
  getConfigFileParsingDiagnostics(): unknown[];
  getOptionsDiagnostics(): unknown[];
  getGlobalDiagnostics(): unknown[];
  getSyntacticDiagnostics(file: SourceFile): unknown[];
  getSemanticDiagnostics(file: SourceFile): unknown[];
  emit(file: SourceFile): { diagnostics: unknown[] };
}

const [tsconfig, packageName] = process.argv.slice(2);
const ts = createRequire(`${process.cwd()}/`)("typescript");
const config = ts.getParsedCommandLineOfConfigFile(
  tsconfig,
  {},
  { ...ts.sys, onUnRecoverableConfigFileDiagnostic: fail },
);
const host = ts.createCompilerHost(config.options);
// As in tsc: comments matter only where they can hold types.
host.jsDocParsingMode = ts.JSDocParsingMode?.ParseForTypeErrors;

// What compiles under `isolatedModules` means the same when ts-node transpiles it file by file.
let program = programWith({ isolatedModules: true, ...config.options });
let errors = errorsOf(program);
if (errors.length === 0 && config.options.isolatedModules !== false) console.log("each file can be transpiled alone");
else {
  program = programWith(config.options, program);
  errors = errorsOf(program);
}
// File by file: asked to emit the whole program, the compiler would first check all of it.
const sources = program.getSourceFiles().filter((file) => isOurs(file) && !file.isDeclarationFile);
errors.push(...sources.flatMap((file) => program.emit(file).diagnostics));
if (errors.length > 0) fail(...errors);

function programWith(options: object, oldProgram?: Program): Program {
  return ts.createProgram({
    rootNames: config.fileNames,
    options,
    host,
    oldProgram,
    configFileParsingDiagnostics: config.errors,
  });
}

function errorsOf(compiled: Program): unknown[] {
  const files = compiled.getSourceFiles().filter(isOurs);
  return [
    ...compiled.getConfigFileParsingDiagnostics(),
    ...compiled.getOptionsDiagnostics(),
    ...compiled.getGlobalDiagnostics(),
    ...files.flatMap((file) => [...compiled.getSyntacticDiagnostics(file), ...compiled.getSemanticDiagnostics(file)]),
  ];
}

function isOurs({ fileName }: SourceFile): boolean {
  const inPackage = fileName.split("/node_modules/").slice(1).pop();
  return inPackage === undefined || inPackage.startsWith(`${packageName}/`);
}

function fail(...diagnostics: unknown[]): void {
  process.stdout.write(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  process.exitCode = 2;
}
