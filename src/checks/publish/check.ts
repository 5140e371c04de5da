// Where a publish from this folder would not send what a fresh clone builds.
import * as z from "zod";
import type { ReviewedCause } from "../../causes/cause.js";
import { defineCheck } from "../check.js";

const caveats = z.object({ usedBuildScript: z.boolean().optional(), ignoredFiles: z.array(z.string()).optional() });
const base = { level: "warning" as const, projects: [] };

export const publishCheck = defineCheck({
  name: "publish",
  kinds: { "not-built-on-publish": "not built on publish", "ignored-file-packed": "ignored file is packed" },
  shapes: { inspection: caveats },
  inspect: async (packed) => packed.caveats,
  explainsOwnTests: true,
  review(_facts, _projects, { inspection }) {
    const { usedBuildScript, ignoredFiles = [] } = inspection ?? {};
    const ofBuild: ReviewedCause = {
      ...base,
      kind: "not-built-on-publish",
      fault: "build script",
      message: 'pkgtest ran the "build" script, since this clone was never built, and npm publish would not run it',
      fix: 'run the build from a "prepack" script, or if your release runs it, set pack.build in pkgtest.yaml',
    };
    const ofFiles = ignoredFiles.map(
      (file): ReviewedCause => ({
        ...base,
        kind: "ignored-file-packed",
        fault: `ignored ${file}`,
        group: "ignored files",
        item: file,
        message: (files) =>
          `a publish from this folder would pack ${files}, which git ignores and the build does not make`,
        fix: 'leave it out with "files" in package.json, or with .npmignore',
      }),
    );
    return [...(usedBuildScript ? [ofBuild] : []), ...ofFiles];
  },
});
