import * as z from "zod";
import { CLAIMS } from "./consumer.js";

export const consumerObservation = z.object({
  claim: z.enum(CLAIMS),
  /** The line of the consumer's output that says what is wrong. */
  words: z.string().optional(),
  /** Each of its errors, where it lists them all. */
  errors: z.array(z.string()).optional(),
  /** The module that it could not find. */
  missing: z.string().optional(),
  /** The package in which the error arose, and its file. */
  owner: z.string().optional(),
  file: z.string().optional(),
  /** A peer that fails in the same way without the package. */
  peer: z.string().optional(),
  /** Why the tool cannot run here. */
  cannotRun: z.string().optional(),
});
export type ConsumerObservation = z.output<typeof consumerObservation>;
