import * as z from "zod";
import type { TestResult } from "../../model/report.js";
import { typeError } from "../../observe/type-errors.js";
import { MODE_NAMES, type TypesMode } from "./protocol.js";

export const typesObservation = z.object({
  mode: z.enum(Object.keys(MODE_NAMES) as TypesMode[]),
  errors: z.array(typeError),
});
export type TypesObservation = z.output<typeof typesObservation>;

export function typesIn(test: TestResult): TypesObservation {
  return (test.observation as TypesObservation | undefined) ?? { mode: "bundler", errors: [] };
}
