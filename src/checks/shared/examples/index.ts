// The examples of a release, read once however many checks ask.
import { memoize } from "../../../base/memoize.js";
import type { TestResult } from "../../../model/report.js";
import type { ReadablePackage } from "../../../model/suite.js";
import { commentBlocks, readmeBlocks } from "./blocks.js";
import type { Snippet } from "./snippets.js";

/** `earlier` are the project's tests so far, which have shown what the main entry point exports. */
export const snippetsIn = memoize(
  ({ integrity }: ReadablePackage, where: "README" | "comments", earlier: readonly TestResult[]) =>
    JSON.stringify([integrity, where, rootNamesIn(earlier)]),
  async (packed, where, earlier): Promise<Snippet[]> => {
    const blocks = await (where === "README" ? readmeBlocks : commentBlocks)(packed);
    if (blocks.length === 0) return [];
    return (await import("./snippets.js")).snippetsOf(blocks, packed.manifest.name, new Set(rootNamesIn(earlier)));
  },
);

function rootNamesIn(earlier: readonly TestResult[]): string[] {
  return earlier.flatMap(({ subject, offers }) =>
    subject?.role === "root" && offers?.via === "import" ? offers.names : [],
  );
}
