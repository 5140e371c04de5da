// The part of TypeScript's JavaScript API that the probes use. TypeScript 7, which builds pkgtest, has none.

export interface SourceFile {
  fileName: string;
  text: string;
  isDeclarationFile: boolean;
  impliedNodeFormat?: number;
  statements: { moduleSpecifier?: object; importClause?: { namedBindings?: { name?: object } } }[];
  resolvedModules?: { forEach(visit: (resolution: Resolution | undefined, name: string) => void): void };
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

export interface Resolution {
  resolvedModule?: Resolution;
  resolvedFileName?: string;
}

export interface TypeScriptSymbol {
  name: string;
  flags: number;
  exports?: Map<string, unknown>;
  declarations?: { impliedNodeFormat?: number }[];
  constEnumOnlyModule?: boolean;
}

export interface Checker {
  getSymbolAtLocation(node: object): TypeScriptSymbol | undefined;
  getAliasedSymbol(alias: TypeScriptSymbol): TypeScriptSymbol;
  getTypeOfSymbolAtLocation(symbol: TypeScriptSymbol, node: object): { flags: number };
  getPropertiesOfType(type: object): TypeScriptSymbol[];
  getExportsOfModule(module: object): TypeScriptSymbol[];
  /** With the members of what `export =` gives. It is not public, so a later TypeScript may lack it. */
  getExportsAndPropertiesOfModule?(module: object): TypeScriptSymbol[];
}

export interface Program {
  getSourceFile(file: string): SourceFile | undefined;
  getSourceFiles(): SourceFile[];
  getTypeChecker(): Checker;
  emit(file: SourceFile): { diagnostics: Diagnostic[] };
  getConfigFileParsingDiagnostics(): Diagnostic[];
  getGlobalDiagnostics(): Diagnostic[];
  getOptionsDiagnostics(): Diagnostic[];
  getSyntacticDiagnostics(file: SourceFile): Diagnostic[];
  getSemanticDiagnostics(file: SourceFile): Diagnostic[];
  forEachResolvedModule?(visit: (resolution: Resolution, name: string) => void, file: SourceFile): void;
}

export interface Compiler {
  DiagnosticCategory: { Error: number };
  ModuleKind: { ESNext: number };
  SymbolFlags: Record<"Alias" | "Variable" | "Function" | "Class" | "RegularEnum" | "ValueModule" | "Property", number>;
  TypeFlags: { UniqueESSymbol: number };
  ModifierFlags: { Export: number };
  getCombinedModifierFlags(declaration: object): number;
  /** From 5.3 on. */
  JSDocParsingMode?: { ParseNone: number; ParseForTypeErrors: number };
  version: string;
  sys: object;
  getParsedCommandLineOfConfigFile(
    file: string,
    options: object,
    host: object,
  ): { options: Record<string, unknown>; fileNames: string[]; errors: Diagnostic[] };
  formatDiagnostics(diagnostics: Diagnostic[], host: CompilerHost): string;
  convertCompilerOptionsFromJson(json: object, folder: string): { options: object };
  createCompilerHost(options: object): CompilerHost;
  createProgram(roots: string[], options: object, host: CompilerHost, old?: Program, errors?: Diagnostic[]): Program;
  flattenDiagnosticMessageText(text: unknown, newLine: string): string;
}
