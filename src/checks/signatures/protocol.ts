// What the check of signatures and its probe tell each other.
import * as z from "zod";

export interface SignaturesJob {
  packageName: string;
  specifiers: string[];
  /** The folder of TypeScript's package, and its native program. */
  api: string;
  compiler: string;
  typeRoot?: string;
  /** A folder whose node_modules has the last release's declarations. */
  lastFolder: string;
  /** The package that holds those: the last release itself, or its `@types`. */
  lastName: string;
  /** Its dependencies that are not ours, each with its folder. */
  others: Record<string, string>;
  /** Those that it shares with ours. */
  shared: string[];
}

/** A line of a consumer's that compiles with the last release, and not with this one. */
export const broken = z.object({
  /** The declaration that it is about, as `Options.mode`. */
  name: z.string().max(400),
  specifier: z.string().max(400),
  /** What the line does, and how it fails. */
  how: z.enum(["gone", "export-gone", "required", "arguments", "input", "output", "type"]),
  /** `use` is what consumers do, `rare` what few of them do, and `unlikely` what the type was never meant for. */
  weight: z.enum(["use", "rare", "unlikely"]),
  /** It is a function or a member of a class, which the code must have by that name. */
  isInCode: z.boolean(),
  before: z.string().max(400).optional(),
  after: z.string().max(400).optional(),
  error: z.string().max(600),
  example: z.string().max(8000),
});
export type Broken = z.output<typeof broken>;

export const compared = z.object({
  lines: z.number(),
  broken: z.array(broken).max(200),
  /** How many more there are. */
  untold: z.number(),
  isCutShort: z.boolean(),
  /** The members that exported types have gained. */
  gained: z.array(z.string().max(400)).max(200),
});
export type Compared = z.output<typeof compared>;
