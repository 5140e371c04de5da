// Caches, coverage and logs that were packed by mistake.
import type { ReviewedCause } from "../../causes/cause.js";
import type { PackageFacts, ProjectResult } from "../../model/report.js";
import { defineCheck } from "../check.js";
import { straysAmong } from "../shared/file-kinds.js";

export const strayFilesCheck = defineCheck({ name: "stray-files", kinds: { "stray-files": "stray files" }, review });

function review({ files }: PackageFacts, projects: ProjectResult[]): ReviewedCause[] {
  if (!projects.some(({ builtIn }) => builtIn)) return [];
  return straysAmong(files).map((path) => ({
    kind: "stray-files",
    fault: `stray ${path}`,
    group: "stray files",
    level: "warning",
    item: path,
    message: (paths) => `the tarball holds ${paths}, which tools write as they run and no consumer needs`,
    fix: 'list what consumers need in "files" in package.json, or add these to .npmignore',
    projects: [],
  }));
}
