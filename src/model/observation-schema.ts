// What a test saw, as data. Only src/observe makes these from text, and nothing later reads text to decide.
import * as z from "zod";

const text = z.string();
const flag = z.boolean().optional();

/** A file in the sandbox. Without a package it is the project's own, such as a test file. */
const place = z.object({ package: text.optional(), file: text });
const importer = place.optional();

const is = <Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.object({ type: z.literal(type), ...shape });

/** What is wrong, where an error is one of those that Node, a loader or V8 gives. */
const problem = z.discriminatedUnion("type", [
  is("missing-package", { name: text, specifier: text, importer, isPeer: flag }),
  /** `isInexact`: Node saw a file or a folder that `require` would have taken. */
  is("missing-file", { place, by: z.enum(["import", "require", "fs"]), importer, isInexact: flag }),
  is("missing-built-in", { specifier: text }),
  is("missing-export", { name: text, specifier: text, isCommonJs: flag }),
  is("missing-global", { name: text }),
  is("missing-method", { name: text }),
  /** A shared library or a program. */
  is("missing-in-system", { name: text }),
  is("unknown-scheme", { specifier: text }),
  is("unknown-extension", { place }),
  is("invalid-package-json", { place: place.optional() }),
  is("not-exported", { owner: text.optional(), subpath: text, importer }),
  is("undefined-import", { specifier: text.optional() }),
  is("required-esm", { place: place.optional(), importer, isAsync: flag }),
  is("commonjs-in-esm", { uses: z.enum(["exports", "paths", "bundled-require"]) }),
  is("esm-in-commonjs", {}),
  is("json-without-attribute", { place }),
  is("syntax", { feature: z.enum(["import-assertion", "regexp-flag"]).optional() }),
  /** `member` is the property that was read from it. */
  is("undefined-value", { member: text.optional(), isRequireCache: flag }),
  /** A program said that it does not run on this Node. */
  is("refused-node", {}),
]);

export const error = z.object({
  /** `TypeError`, or empty where only a message was printed. */
  name: text,
  code: text.optional(),
  /** Its first line, for people. */
  message: text,
  /** The file that threw, or that could not be parsed. */
  place: place.optional(),
  problem: problem.optional(),
  /** The parts of Node's module system that it passed through. */
  through: z.array(z.enum(["require-of-esm", "import-of-commonjs"])).optional(),
});

/** What a test is about. */
export const subject = z.object({
  /** The subpath of an entry point, or the name of a bin. */
  id: text,
  /** `wildcard` is reached by a pattern in `exports`, and `incidental` by one that does no more than open a folder. */
  role: z.enum(["root", "subpath", "wildcard", "incidental", "bin"]),
  /** The file that package.json gives for it, relative to the package's root. */
  file: text.optional(),
  /** Where package.json gives it: `main`, `exports`, `bin`. */
  field: text.optional(),
  /** The conditions in `exports` that lead to the file. */
  conditions: z.array(text).optional(),
  /** A wildcard opens it, although its path says that it is not part of the API. */
  isInternal: flag,
});

/** What an entry point gave when it was loaded or compiled. */
export const offers = z.object({
  via: z.enum(["import", "require", "types"]),
  names: z.array(text),
  /** More names that can be read from it, and that it does not list. */
  inherited: z.array(text).optional(),
  /** The methods of each class, under `Name.prototype`, and the properties of each exported object. */
  members: z.record(text, z.array(text)).optional(),
  /** It has names that could not be listed. */
  isPartial: flag,
  /** What `require` gives, or the default export, is a function. */
  isCallable: flag,
  /** Node made its default export, out of CommonJS. */
  isDefaultInvented: flag,
});

/** A failed test, tried again with one thing changed. `confirmed` is whether that thing explains the failure. */
export const retry = z.object({ with: text, confirmed: z.boolean() });

/** A piece of code that uses the package: a call, or an example from its README. Both releases run the very same. */
const use = z.object({
  kind: z.enum(["call", "example"]),
  /** What it uses, as `Parser.parse`, or where the example stands. */
  name: text,
  /** An expression in which `pkg` is the entry point, or for an example the body of an async function. */
  code: text,
  /** The same as a consumer would write it. */
  example: text,
  entry: z.object({ specifier: text, method: z.enum(["import", "require"]), exported: text.optional() }).optional(),
  /** What says that a consumer may do this. Other calls have arguments that may be nonsense. */
  allowedBy: z.enum(["declarations", "README", "comments"]).optional(),
  /** It has a test of its own, as it showed a fault. */
  isTest: flag,
});

/** How a use ended. `other` is a hang, an exit or a reach for the network, of which nothing is made. */
export const outcome = z.object({
  ended: z.enum(["returned", "threw", "other"]),
  /** In words: "a string", "a promise of an array". */
  type: text.max(100).optional(),
  /** Absent where two tries gave two values, or it holds a function. */
  value: text.max(2000).optional(),
  /** The public properties of an object, and whether it is a plain one. */
  keys: z.array(text.max(200)).max(200).optional(),
  isPlain: flag,
  error: error.optional(),
  /** A `fault` is never the caller's, a `crash` is an error that no code meant to throw, and a `refusal` is one that it did. */
  blame: z.enum(["fault", "crash", "refusal"]).optional(),
  /** The top of its stack trace. */
  trace: text.optional(),
});

export const used = z.object({ use, outcome });

/** A use that worked with the last release, and ends otherwise now. */
export const difference = z.object({
  type: z.enum(["fault", "crash", "refusal", "type", "property", "value"]),
  use,
  before: outcome,
  after: outcome,
  /** How many more there were, past the number that is tried again and reported. */
  untold: z.number().optional(),
});

/** Something that a package did while it was installed or loaded, or while a bin started. */
export const action = z.object({
  /** A `process` outlived its command. A `program` was started. A `variable` is a token's, and was read by its name. */
  type: z.enum(["read", "write", "host", "process", "program", "variable"]),
  /** The file, the host, the command line or the name. */
  target: text,
  phase: z.enum(["install", "load", "bin"]),
  /** The entry point or the bin, where that is known. */
  during: text.optional(),
  /** The config allows this host. */
  isAllowed: flag,
  /** The code that did it, as a hook in its own process says. `caller` is another package, whose code called it. */
  code: z.object({ package: text, file: text, line: z.number(), caller: text.optional() }).optional(),
});
