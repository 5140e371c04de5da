// What the types check and its probe tell each other, and what the check keeps of it.
import type { Offers } from "../../model/report.js";

export const MODE_NAMES = {
  "nodenext-esm": "nodenext (ESM)",
  "nodenext-commonjs": "nodenext (CommonJS)",
  bundler: "bundler",
  "node16-esm": "node16 (ESM)",
  "node16-commonjs": "node16 (CommonJS)",
  node10: "node10",
} as const;
export type TypesMode = keyof typeof MODE_NAMES;

export interface ProgramSettings {
  mode: TypesMode;
  /** Nothing else is worked out. */
  onlyErrors?: boolean;
  /** Of the package's files, just these are checked, and only at these lines where some are given. */
  onlyLines?: Record<string, number[]>;
  /** Leaves `types` at what it is by default from TypeScript 6 on, so that only a reference brings Node's types. */
  withoutNodeTypes?: boolean;
}

export interface TypesJob {
  packageName: string;
  /** The folder of TypeScript's package, or its native program. */
  compiler: string;
  /** Where Node's types are. Absent where the project has them itself. */
  typeRoot?: string;
  /** The folder of the package that has a native compiler's API. */
  api?: string;
  /** Files that differ only in their module format share one check. */
  eachTextOnce?: boolean;
  programs: (ProgramSettings & { specifiers: string[] })[];
  /** Those for which `require` gets CommonJS. */
  commonJs: string[];
}

/** TypeScript's error for CommonJS that imports an ES module. */
export const REQUIRES_ESM = 1479;

export interface ProbedError {
  /** The first of the consumer's imports that leads to it. */
  specifier: string;
  code: number;
  message: string;
  /** The package's own file, with `line,column`. */
  file?: string;
  position?: string;
  onlyWithEsnext?: boolean;
}

export interface TypesRecord {
  mode: TypesMode;
  ms: number;
  errors: ProbedError[];
  /** What the declarations of each specifier export. */
  exported: { specifier: string; offers: Offers; declared?: Declared; unusableDefault?: UnusableDefault }[];
  /** The other packages that the package's declarations import, and that were found. */
  imports?: { file: string; specifier: string }[];
}

/** Ordinary use of a default export, with the error that it gives. */
export interface UnusableDefault {
  example: string;
  error: string;
}

/** What the declarations of an entry point promise of its code. */
export interface Declared {
  values: string[];
  /** Those of them that serve as types too: classes and namespaces. */
  alsoTypes: string[];
  hasExportEquals: boolean;
  isEsm: boolean;
}

/** The settings of each mode, and the extension of a consumer's file. */
export const MODES: Record<TypesMode, { extension: string; module: string; moduleResolution: string }> = {
  "nodenext-esm": { extension: "mts", module: "nodenext", moduleResolution: "nodenext" },
  "nodenext-commonjs": { extension: "cts", module: "nodenext", moduleResolution: "nodenext" },
  bundler: { extension: "ts", module: "esnext", moduleResolution: "bundler" },
  "node16-esm": { extension: "mts", module: "node16", moduleResolution: "node16" },
  "node16-commonjs": { extension: "cts", module: "node16", moduleResolution: "node16" },
  node10: { extension: "ts", module: "commonjs", moduleResolution: "node" },
};

export const OPTIONS = {
  strict: true,
  noEmit: true,
  target: "esnext",
  jsx: "preserve",
  esModuleInterop: true,
  types: ["node"],
};

/** Not every entry point suits `import * as`: it may be global declarations, or `export =` of a function. */
export const OF_OUR_IMPORT = [2306, 2497];
/** Two files declare one thing. No consumer need import them both, and the other may be a library's. */
export const CLASHES = new Set([2300, 2374, 2403, 2428, 2451, 2528, 2649, 2687, 2717, 6200]);

export function consumerOf(specifiers: string[]): string {
  return specifiers.map((name, line) => `import * as _${line} from ${JSON.stringify(name)};\n`).join("");
}

/** For the log, as tsc would print it. */
export function errorLine({ code, file, position, message }: Partial<Record<keyof ProbedError, unknown>>): string {
  return `${file ? `${file}(${position}): ` : ""}error TS${code}: ${message}\n`;
}
