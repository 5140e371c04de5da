// What merging and the reporters rely on in a saved report. Other fields pass through, and findings are made anew.
import * as z from "zod";
import {
  ENGINE_NAMES,
  EXIT_CODES,
  IMAGE_SOURCES,
  MANAGER_NAMES,
  MODULE_TYPES,
  RUNNER_NAMES,
  TEST_TYPES,
} from "../model/names.js";

const text = z.string();
const texts = z.array(text);
const whole = z.int().min(0);
/** Bounded, so that any time in a report is still a date. */
const milliseconds = z.number().min(-1e12).max(1e12);
const timed = { startMs: milliseconds, durationMs: milliseconds };
const spans = z.array(z.object({ name: text, ...timed }));
const trouble = z.object({ message: text, hint: text });
const phase = z.enum(["setup", "install", "test"]);

const test = z.object({
  suite: z.enum(["install", ...TEST_TYPES]),
  name: text,
  status: z.enum(["passed", "failed", "skipped"]),
  ...timed,
  output: text,
  runWith: z.enum(RUNNER_NAMES).optional(),
  detail: z
    .object({
      subject: text,
      target: text.optional(),
      conditions: texts.optional(),
      need: z.object({ kind: text, name: text, line: whole }).optional(),
    })
    .optional(),
  exitCode: z.number().optional(),
  timedOut: z.boolean().optional(),
  limit: text.optional(),
  note: text.optional(),
  excusedBy: text.optional(),
  excusedAs: text.optional(),
  log: text.optional(),
  rerun: text.optional(),
});

const attempt = z.object({
  host: text,
  port: z.number().nullable(),
  phase,
  allowed: z.boolean(),
  reason: text.optional(),
  count: whole,
});

const audit = z.object({
  installScripts: z.array(z.object({ name: text, version: text, scripts: z.record(text, text) })),
  filesWritten: texts,
  secretAccess: z.array(
    z.object({ decoy: text, how: z.enum(["read", "dns", "request"]), phase, host: text.optional() }),
  ),
});

const project = z.object({
  id: text.min(1),
  order: whole,
  package: text,
  node: text,
  packageManager: z.enum(MANAGER_NAMES),
  packageManagerVersion: text,
  alias: text,
  layout: z.enum(["hoisted", "isolated", "pnp"]),
  moduleType: z.enum(MODULE_TYPES),
  installScripts: z.boolean(),
  scriptsOffProbe: z.boolean(),
  builtIn: z.boolean().optional(),
  status: z.enum(["passed", "failed", "skipped", "error"]),
  reason: text.optional(),
  stopped: z.boolean().optional(),
  error: trouble.optional(),
  image: z.object({ name: text, source: z.enum(IMAGE_SOURCES) }).optional(),
  ...timed,
  timings: spans,
  tests: z.array(test),
  network: z.array(attempt),
  audit,
  installed: z.array(z.object({ name: text, version: text, dependencies: texts, node: text.optional() })).optional(),
  rerun: text,
});

const facts = z.object({
  name: text,
  version: text,
  integrity: text,
  manifest: z.object({ name: text, version: text }),
  files: texts,
  ignore: texts,
  onBlocked: z.enum(["warn", "fail"]),
  evidence: z.object({
    hasFolder: z.boolean(),
    leftOut: z.array(z.object({ file: text, by: text })),
    firstLines: z.array(z.object({ file: text, line: text })),
  }),
});

const shard = z
  .object({
    index: whole.min(1),
    count: whole.min(1).max(100_000),
    plan: text,
    projects: whole,
    dropped: whole,
  })
  .refine(({ index, count }) => index <= count, "its index is above its count");

export const reportSchema = z.object({
  exitCode: z.literal(Object.values(EXIT_CODES)),
  pkgtestVersion: text,
  startedAt: z.iso.datetime(),
  durationMs: milliseconds,
  engine: z.object({ name: z.enum(ENGINE_NAMES), description: text, unenforcedLimits: texts }).optional(),
  shard: shard.optional(),
  installOnly: z.boolean().optional(),
  packages: z.array(facts),
  projects: z.array(project),
  error: trouble.optional(),
  timings: spans,
});
