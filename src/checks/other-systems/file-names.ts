// Paths that Linux can hold, and the usual file systems of Windows and macOS cannot.
import { groupBy } from "../../base/lists.js";
import type { ReviewedCause } from "../../causes/cause.js";

const FORBIDDEN_ON_WINDOWS = /[<>:"|?*\\\p{Cc}]|[. ](\/|$)|(^|\/)(con|prn|aux|nul|com[1-9]|lpt[1-9])(\.[^/]*)?(\/|$)/iu;

const base = { kind: "breaks-other-system", level: "warning" as const, projects: [] };

export function unportableNames(files: string[], systems: { windows: boolean; macOs: boolean }): ReviewedCause[] {
  const forbidden = files
    .filter((file) => systems.windows && FORBIDDEN_ON_WINDOWS.test(file))
    .map(
      (file): ReviewedCause => ({
        ...base,
        fault: `name for Windows ${file}`,
        group: "names for Windows",
        audience: { breaks: "Windows" },
        item: file,
        message: (paths) => `Windows cannot hold a file with the name ${paths}`,
        fix: 'rename it, or leave it out with "files": no name may have < > : " | ? * or \\, end in a dot or a space, or be one such as aux or con',
      }),
    );
  const clashing = groupBy(new Set(files), (file) => file.normalize().toLowerCase())
    .filter((same) => same.length > 1 && (systems.windows || systems.macOs))
    .map(
      (same): ReviewedCause => ({
        ...base,
        fault: `same name ${same.toSorted()}`,
        group: "same names",
        audience: { breaks: "Windows and macOS" },
        item: same.join(" = "),
        message: (paths) =>
          `on Windows and macOS one file overwrites another, since letter case does not tell names apart there: ${paths}`,
        fix: "remove the stale one, which a build folder that is never emptied often keeps, or rename it",
      }),
    );
  return [...forbidden, ...clashing];
}
