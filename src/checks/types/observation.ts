import * as z from "zod";
import type { TestResult } from "../../model/report.js";
import { type ObservedTypeError, typeError } from "../../observe/type-errors.js";
import { MODE_NAMES, type TypesMode } from "./protocol.js";

const names = z.array(z.string());
export const unusableDefault = z.object({ example: z.string(), error: z.string() });

export const typesObservation = z.object({
  mode: z.enum(Object.keys(MODE_NAMES) as TypesMode[]),
  errors: z.array(typeError),
  /** The packages that the declarations import, that package.json does not list, and that were found all the same. */
  undeclared: z.array(z.object({ file: z.string(), specifier: z.string() })).optional(),
  /** The compiler that gives these errors, where TypeScript 7 gives none. */
  onlyWith: z.string().optional(),
  /** A setting or a compiler beside the usual ones. Its errors are only those that the usual ones do not give. */
  other: z
    .object({
      /** "node10", "TypeScript 5.0". */
      title: z.string(),
      isConfigured: z.boolean(),
      /** The oldest minor of TypeScript that does not give these errors. */
      oldestWorking: z.string().optional(),
      /** The errors go away with "types": ["node"]. */
      needsNodeTypes: z.boolean().optional(),
    })
    .optional(),
  /** The declarations, held against what loading the entry point gave. */
  againstCode: z
    .object({
      /** Values that are declared and absent. */
      absent: names,
      /** Those of them that consumers may be meant to use only as types. */
      alsoTypes: names.optional(),
      oddities: z.array(z.enum(["commonjs-types", "unseen-names", "nested-default", "no-export-equals"])),
      /** A consumer's line that uses the default export, and the compiler's error for it. */
      unusableDefault: unusableDefault.optional(),
    })
    .optional(),
});
export type TypesObservation = z.output<typeof typesObservation>;

export function typesIn(test: Pick<TestResult, "observation">): TypesObservation {
  return (test.observation as TypesObservation | undefined) ?? { mode: "bundler", errors: [] };
}

export function isUsual(test: TestResult): boolean {
  const { other, againstCode } = typesIn(test);
  return !other && !againstCode;
}

/** The same in two releases that have the same error, whichever entry point leads to its file first. */
export function errorAsText(
  { file, code, message }: Pick<ObservedTypeError, "file" | "code" | "message">,
  test: TestResult,
): string {
  return `${typesIn(test).mode} ${test.part} ${file ?? test.subject?.id} ${code} ${message}`;
}

export function absentAsText(name: string, test: TestResult): string {
  return errorAsText({ code: 0, message: name }, test);
}
