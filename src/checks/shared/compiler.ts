// The part of TypeScript's JavaScript API that the probes use. TypeScript 7, which builds pkgtest, has none.

export interface SourceFile {
  fileName: string;
  isDeclarationFile: boolean;
  impliedNodeFormat?: number;
  statements: { moduleSpecifier?: object }[];
  referencedFiles: { fileName: string }[];
  getLineAndCharacterOfPosition(position: number): { line: number; character: number };
}

export interface Diagnostic {
  file?: SourceFile;
  start?: number;
  code: number;
  category: number;
  messageText: unknown;
  relatedInformation?: { file?: SourceFile }[];
}

export interface ResolutionHost {
  fileExists(file: string): boolean;
  directoryExists(folder: string): boolean;
  readFile(file: string): string | undefined;
  realpath(file: string): string;
}

export interface CompilerHost extends ResolutionHost {
  getSourceFile(file: string, options: { impliedNodeFormat?: number }): SourceFile | undefined;
  jsDocParsingMode?: number;
}

export interface Program {
  getSourceFile(file: string): SourceFile | undefined;
  getSourceFiles(): SourceFile[];
  getTypeChecker(): {
    getSymbolAtLocation(node: object): object | undefined;
    getExportsOfModule(module: object): { name: string }[];
    /** With the members of what `export =` gives. It is not public, so a later TypeScript may lack it. */
    getExportsAndPropertiesOfModule?(module: object): { name: string }[];
  };
  emit(file: SourceFile): { diagnostics: Diagnostic[] };
  getConfigFileParsingDiagnostics(): Diagnostic[];
  getGlobalDiagnostics(): Diagnostic[];
  getOptionsDiagnostics(): Diagnostic[];
  getSyntacticDiagnostics(file: SourceFile): Diagnostic[];
  getSemanticDiagnostics(file: SourceFile): Diagnostic[];
  forEachResolvedModule(
    visit: (resolution: { resolvedModule?: { resolvedFileName: string } }, name: string) => void,
    file: SourceFile,
  ): void;
}

export interface Compiler {
  DiagnosticCategory: { Error: number };
  ModuleKind: { ESNext: number };
  JSDocParsingMode: { ParseNone: number; ParseForTypeErrors: number };
  version: string;
  sys: object;
  getParsedCommandLineOfConfigFile(
    file: string,
    options: object,
    host: object,
  ): { options: Record<string, unknown>; fileNames: string[]; errors: Diagnostic[] };
  createSourceFile(file: string, text: string, how: object): SourceFile;
  preProcessFile(text: string, imports: boolean, requires: boolean): { importedFiles: { fileName: string }[] };
  formatDiagnostics(diagnostics: Diagnostic[], host: CompilerHost): string;
  convertCompilerOptionsFromJson(json: object, folder: string): { options: object };
  createCompilerHost(options: object): CompilerHost;
  createProgram(roots: string[], options: object, host: CompilerHost, old?: Program, errors?: Diagnostic[]): Program;
  flattenDiagnosticMessageText(text: unknown, newLine: string): string;
}
