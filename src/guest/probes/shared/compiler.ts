// The part of TypeScript's JavaScript API that the types probe uses. TypeScript 7, which builds pkgtest, has none.

export interface SourceFile {
  fileName: string;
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
  JSDocParsingMode: { ParseNone: number };
  convertCompilerOptionsFromJson(json: object, folder: string): { options: object };
  createCompilerHost(options: object): CompilerHost;
  createProgram(roots: string[], options: object, host: CompilerHost): Program;
  flattenDiagnosticMessageText(text: unknown, newLine: string): string;
}
