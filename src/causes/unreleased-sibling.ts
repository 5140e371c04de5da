import { listOf } from "../model/words.js";
import { type Cause, type Failure, FRESH_SIBLINGS, isConfirmed } from "./cause.js";
import { withHeadline } from "./errors.js";

/** It fails with the published version of another package of its workspace, and passes with the workspace's own copy. */
export function unreleasedSibling({ test, facts }: Failure): Cause | undefined {
  const all = facts.publishedSiblings ?? [];
  if (all.length === 0 || !isConfirmed(test, FRESH_SIBLINGS)) return undefined;
  const mentioned = JSON.stringify(test.error?.problem ?? {}).match(/[\w@.-]+(\/[\w.-]+)?/g) ?? [];
  const [suspects = all] = [
    all.filter(({ name }) => mentioned.some((word) => `${word}/`.startsWith(`${name}/`))),
    all.filter(({ isChanged }) => isChanged),
  ].filter((some) => some.length > 0);
  const names = listOf(suspects.map(({ name }) => name));
  const releases = listOf(suspects.map(({ name, version }) => `${name} ${version}`));
  const hasChangesets = facts.comparison?.planned?.by === "the changesets";
  return {
    kind: "unreleased-sibling",
    fault: `unreleased ${names}`,
    // A failure that shows the error says more than one that does not.
    secondary: !test.error,
    message: withHeadline(
      `it needs changes in ${names} that are not being released, and fails with the published ${releases}`,
      test.error,
    ),
    fix: hasChangesets
      ? `add a changeset for ${names}, so that both are released together`
      : `raise the version of ${names}, or add a changeset for it, and release both together`,
  };
}
