// A layout decides only which other packages can be found. Declarations that name none compile alike in all of them.
import { isBuiltin } from "node:module";
import { memoize } from "../../base/memoize.js";
import { MB } from "../../base/units.js";
import type { ReadablePackage } from "../../model/suite.js";

const TYPED = /\.([cm]?ts|tsx)$/;
const MOST_READ = 4 * MB;
/** It matches more than imports, which only costs a check that was not needed. */
const NAMED = /\b(?:from|import|require|module|types\s*=)\s*\(?\s*["'`]([^"'`]*)/g;

export const isSameInEveryLayout = memoize(
  (packed: ReadablePackage) => packed.integrity,
  async ({ files, sizes, read }) => {
    const typed = files.filter((file) => TYPED.test(file));
    if (typed.reduce((sum, file) => sum + (sizes.get(file) ?? 0), 0) > MOST_READ) return false;
    // A relative path can lead out of the package, and into a folder that only some layouts have.
    const staysInside = (file: string, path: string): boolean =>
      !path.includes("node_modules") && path.split("/").filter((name) => name === "..").length < file.split("/").length;
    return [...(await read((file) => TYPED.test(file), MOST_READ))].every(([file, text]) =>
      [...text.toString().matchAll(NAMED)].every(([, name = ""]) =>
        name.startsWith(".") ? staysInside(file, name) : name === "node" || isBuiltin(name),
      ),
    );
  },
);
