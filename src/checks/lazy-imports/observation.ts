import * as z from "zod";
import type { Need } from "../shared/needs.js";

export type { Need };

export const needObservation: z.ZodType<Need> = z.object({
  kind: z.enum(["module", "commonjs", "method"]),
  name: z.string(),
  line: z.number(),
});
