import * as z from "zod";

/** A name, a file that is read or a package, which code asks for at a line of a file and does not have. */
export const lack = z.object({
  type: z.enum(["name", "read", "package"]),
  name: z.string(),
  file: z.string(),
  line: z.number(),
  /** The last release's code does not lack it. */
  isNew: z.boolean(),
});
export type Lack = z.output<typeof lack>;
