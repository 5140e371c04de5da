// Looks for what a function would lack when it is called, which loading an entry point cannot show.

import * as z from "zod";
import { PkgtestError } from "../../base/errors.js";
import { lacks, NEWER_METHODS } from "../../model/node-features.js";
import { type ProjectSandbox, withoutCommand } from "../../model/suite.js";
import { probeFile } from "../../runners/probe-file.js";
import { defineCheck } from "../check.js";
import { runProbe } from "../shared/run-probe.js";
import { rootsOf, type Suspect, suspectsOf } from "../shared/suspects.js";
import { explainNeed, foundByLuck } from "./causes.js";
import type { ResolveJob } from "./resolve.probe.js";

export const lazyImportsCheck = defineCheck({
  name: "lazy-imports",
  suite: "exports",
  order: 1,
  kinds: { "may-fail-later": "may fail later" },
  shapes: {
    observation: z.object({
      kind: z.enum(["module", "commonjs", "method"]),
      name: z.string(),
      line: z.number(),
      isAtLoad: z.boolean().optional(),
    }),
  },
  async plan({ project, packed, ignore }) {
    if (project.variant) return undefined;
    const { suspects: all, cutShort } = await suspectsOf(packed, await rootsOf(packed, project, ignore));
    const suspects = all.filter(
      ({ need }) => need.kind !== "method" || lacks(project.node, NEWER_METHODS.get(need.name)),
    );
    if (suspects.length + cutShort.length === 0) return undefined;
    return {
      files: [await probeFile("resolve")],
      cutShort,
      async *run(sandbox) {
        const resolved = await resolvedAmong(suspects, packed.manifest.name, sandbox);
        for (const suspect of suspects) {
          const { subject, need } = suspect;
          const result = withoutCommand(sandbox, resolved.includes(suspect) ? "passed" : "failed");
          yield { ...result, name: `find ${need.name} for ${subject.file}`, subject, observation: need };
        }
      },
    };
  },
  explain: explainNeed,
  review: foundByLuck,
});

/** A module that is not declared may still be there, and only the installed project can tell. */
async function resolvedAmong(suspects: Suspect[], packageName: string, sandbox: ProjectSandbox): Promise<Suspect[]> {
  const wanted = suspects.filter(({ need }) => need.kind === "module");
  if (wanted.length === 0) return [];
  const modules = wanted.map(({ subject, need }) => ({ file: subject.file, specifier: need.name }));
  const { step, records } = await runProbe<ResolveJob>(sandbox, "resolve", {
    label: "lazy imports",
    job: { packageName, modules },
  });
  const found = records[0]?.found;
  if (Array.isArray(found)) return wanted.filter((_, index) => found[index]);
  throw new PkgtestError(
    `Node could not look up the package's imports: ${step.output.trim().slice(-600)}`,
    "Run again.",
  );
}
