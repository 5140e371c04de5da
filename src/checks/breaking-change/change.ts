import * as z from "zod";

/** One thing that a consumer of the last release could do, and cannot do now. `unlisted-names` says that this is not known. */
export const change = z.object({
  type: z.enum([
    "subpath",
    "bin",
    "name",
    "private-name",
    "member",
    "invented-default",
    "callable",
    "require",
    "import",
    "types",
    "type-name",
    "engines",
    "peer-range",
    "required-peer",
    "directive",
    "hidden-file",
    "lost-file",
    "unlisted-names",
  ]),
  /** The subpath that it concerns. */
  subpath: z.string().optional(),
  /** The bin, export, peer or directive; or for a range, a version line that it has dropped. */
  name: z.string().optional(),
  /** A wildcard merely opens that subpath. */
  isInternal: z.boolean().optional(),
  method: z.enum(["import", "require"]).optional(),
  /** For `require`: Node can still do it from 20.19 on. */
  onlyOlderNode: z.boolean().optional(),
  dropped: z.object({ line: z.string(), before: z.string(), after: z.string() }).optional(),
});
export type Change = z.output<typeof change>;
