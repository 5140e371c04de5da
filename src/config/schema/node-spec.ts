import * as z from "zod";
import { parsed } from "../../model/setting-values.js";
import { NODE_SPEC_EXAMPLES, parseNodeSpec } from "../node-spec.js";

export const nodeSpec = z
  .union([z.string(), z.number()], `expected a Node version, such as ${NODE_SPEC_EXAMPLES}`)
  .refine((value) => !(typeof value === "number" && value % 1), "expected quotes, since the number 20.10 is 20.1")
  .pipe(parsed(`a Node version, such as ${NODE_SPEC_EXAMPLES}`, parseNodeSpec) as z.ZodType<string, string | number>)
  .meta({ examples: [22, "22.12.0", ">=20", "lts", "latest", "all"] });
