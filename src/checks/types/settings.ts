import * as z from "zod";
import { MODULE_RESOLUTIONS, OLDEST_TYPESCRIPT, parseTypeScript } from "../../model/consumers.js";
import { list, oneOf, parsed } from "../../model/setting-values.js";

const TYPESCRIPT_EXAMPLES = `a version of TypeScript from ${OLDEST_TYPESCRIPT} on, such as "5.4", or latest`;
const typescriptVersion = z
  .union([z.string(), z.number()], `expected ${TYPESCRIPT_EXAMPLES}`)
  // YAML reads 5.0 as 5, which as a range would be the newest 5.
  .transform((value) => (Number.isInteger(value) ? `${value}.0` : value))
  .pipe(parsed(TYPESCRIPT_EXAMPLES, parseTypeScript) as z.ZodType<string, string | number>);

export const typesSettings = {
  typescript: list(typescriptVersion, 1)
    .optional()
    .describe("The versions of TypeScript that must compile the package's types."),
  moduleResolution: list(oneOf(MODULE_RESOLUTIONS, { node: "node10" }))
    .optional()
    .describe("Settings under which the types must compile, beside nodenext and bundler."),
};
