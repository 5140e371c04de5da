// Resolves specifiers from files of the package, and loads nothing.
import { createRequire } from "node:module";
import path from "node:path";
import { packageFolder, takeJob } from "../shared/in-probe.js";

export interface ResolveJob {
  packageName: string;
  modules: { file: string; specifier: string }[];
}

const { job, record } = takeJob<ResolveJob, { found: boolean[] }>();
const root = packageFolder(job.packageName);

record({
  found: job.modules.map(({ file, specifier }) => {
    try {
      if (root) createRequire(path.join(root, file)).resolve(specifier);
      return true;
    } catch (error) {
      // Any other error means that the package is there, and perhaps offers this only to `import`.
      return (error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND";
    }
  }),
});
