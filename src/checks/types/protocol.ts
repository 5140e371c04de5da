// What the types check and its probe tell each other, and what the check keeps of it.
import type { Offers } from "../../model/report.js";

export const MODE_NAMES = {
  "nodenext-esm": "nodenext (ESM)",
  "nodenext-commonjs": "nodenext (CommonJS)",
  bundler: "bundler",
} as const;
export type TypesMode = keyof typeof MODE_NAMES;

export interface TypesJob {
  packageName: string;
  /** The project has Node's types itself, so none were brought for it. */
  hasOwnNodeTypes: boolean;
  programs: { mode: TypesMode; specifiers: string[] }[];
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
  exported: { specifier: string; offers: Offers }[];
}
