import { PkgtestError } from "../base/errors.js";
import { distinct } from "../base/lists.js";
import type { AdditionalFile, Downstream, Entry } from "../model/config.js";
import type { LocatedFile } from "./additional-files.js";
import { DEFAULTS } from "./defaults.js";
import { placeOf } from "./formats/document.js";
import type { WrittenEntry } from "./schema/config.js";
import { under } from "./settings.js";
import { isFromFlag, type Sources } from "./sources.js";

/** The user's entries with what they inherit, then the one for the built-in checks, and then one for each app and dependent. */
export function resolveEntries(
  sources: Sources,
  sharedFiles: LocatedFile[],
  ownFiles: LocatedFile[][],
  downstream: Downstream[],
): Entry[] {
  const { merged } = sources;
  const own = merged.entries ?? [];
  const withChecks = merged.checks.enabled ?? own.length === 0;
  if (own.length + downstream.length === 0 && !withChecks) {
    const origin = under(sources.settings, "checks.enabled")[0]?.origin;
    throw new PkgtestError(
      `${placeOf(origin?.source ?? "", origin?.line)}: checks are off and there are no entries, so nothing would be tested.`,
      "Remove checks: false, or add entries.",
    );
  }
  const entries = own.map((entry, index) => resolveEntry(entry, sources, [...sharedFiles, ...(ownFiles[index] ?? [])]));
  // An entry without suites runs the checks already, and would often be repeated exactly.
  const checks = withChecks ? resolveEntry({}, sources, sharedFiles) : undefined;
  const isRepeat = entries.some((entry) => JSON.stringify(entry) === JSON.stringify(checks));
  // An app or a repository is installed with its own manager, which is known only once it is read.
  const bare = { packageManagers: DEFAULTS.packageManagers.filter(({ name }) => name === "npm") };
  const plain = { ...resolveEntry(bare, sources, []), checks: [], additionalDependencies: {}, packageJson: {} };
  return [
    ...entries,
    ...(checks && !isRepeat ? [checks] : []),
    ...downstream.map((each) => ({ ...plain, downstream: each })),
  ];
}

function resolveEntry(entry: WrittenEntry, sources: Sources, files: LocatedFile[]): Entry {
  const { merged } = sources;
  const { fileTests, binTests, scriptTests = [] } = entry;
  const { enabled: _enabled, suites: _suites, ignore: _ignore, ...ofChecks } = merged.checks;
  const node = isFromFlag(sources, "node") ? merged.node : (entry.node ?? merged.node);
  return {
    node: node && distinct(node),
    packageManagers: entry.packageManagers ?? merged.packageManagers,
    moduleTypes: distinct(entry.moduleTypes ?? merged.moduleTypes),
    installScripts: entry.installScripts ?? merged.installScripts,
    timeoutMs: isFromFlag(sources, "timeout") ? merged.timeout : (entry.timeout ?? merged.timeout),
    installTimeoutMs: entry.installTimeout ?? merged.installTimeout,
    additionalDependencies: { ...merged.additionalDependencies, ...entry.additionalDependencies },
    packageJson: { ...merged.packageJson, ...entry.packageJson },
    additionalFiles: files.map(({ origin: _origin, ...file }): AdditionalFile => file),
    checks: fileTests || binTests || scriptTests.length > 0 ? [] : distinct(merged.checks.suites),
    checkSettings: { consumers: [], ...ofChecks },
    fileTests: fileTests && { ...fileTests, runWith: distinct(fileTests.runWith) },
    binTests,
    scriptTests,
  };
}
