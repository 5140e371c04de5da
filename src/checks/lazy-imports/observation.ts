import * as z from "zod";

/** Something that code asks for at a line of a file. */
export const needObservation = z.object({
  /** A specifier; a name that only CommonJS has; or a method that only newer Node has. */
  kind: z.enum(["module", "commonjs", "method"]),
  name: z.string(),
  line: z.number(),
});
export type Need = z.output<typeof needObservation>;
