import * as z from "zod";

export const callsObservation = z.object({
  /** Of a fault: the function, and a whole file that calls it. */
  called: z.string().optional(),
  example: z.string().optional(),
  /** How much of the package the calls got to. */
  reach: z
    .object({
      functions: z.number(),
      called: z.number(),
      /** How many returned for some arguments, and did not only throw. */
      returned: z.number(),
      calls: z.number(),
      entriesLeftOut: z.number(),
      /** Too many calls hung or ended their process. */
      isCutShort: z.boolean(),
    })
    .optional(),
});
export type CallsObservation = z.output<typeof callsObservation>;
