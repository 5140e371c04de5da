import type { output, ZodRawShape, ZodType } from "zod";
import type { Cause, Failure, ReviewedCause } from "../causes/cause.js";
import type { ModuleType } from "../model/names.js";
import type { Tarball } from "../model/package.js";
import type { ProjectSpec } from "../model/project.js";
import type { Action, Audit, InstalledPackage, PackageFacts, ProjectResult, TestResult } from "../model/report.js";
import type { ReadablePackage, Repeat, Suite } from "../model/suite.js";
import type { Difference } from "./shared/uses/differences.js";

/** One side of a comparison. */
export interface Release<Inspection = unknown> extends Pick<Tarball, "manifest" | "files" | "sizes"> {
  /** The comparing check's own. */
  inspection: Inspection | undefined;
  /** From one project, the same for both sides, which loaded the package as these module types. */
  tests: TestResult[];
  moduleTypes: ModuleType[];
  installed: InstalledPackage[];
  installScripts: Audit["installScripts"];
  behaviour: Action[];
  /** Of ours: how it and its dependencies were published, for each whose version is another than in the last release. */
  origins?: Origins[];
  /** Of a last release without `engines.node`: a Node that ours rules out, and on which it was seen to load. */
  loadsOnNode?: string;
  /** Of ours: the calls and examples that end otherwise than with the last release, each confirmed in a new process. */
  differences?: Difference[];
}

export interface Origins {
  name: string;
  now: Origin;
  before: Origin;
}

export interface Origin {
  version: string;
  hasProvenance: boolean;
  publisher?: string;
}

/** What a check's own `inspect` and `compare` gave. */
export interface Found<Inspection = never, Change = never> {
  inspection: Inspection | undefined;
  changes: Change[];
}

export interface ApiChange {
  type: "lost" | "changed" | "noticed";
  text: string;
}

/** Without what is `required` the project cannot run. What is `wanted` is left out where the image cannot have it. */
export interface ImageNeeds {
  browser?: "required" | "wanted";
}

export interface InspectionNotes {
  /** Has a value masked in every report. */
  hide(secret: string): void;
  /** Tells in a sentence what a limit of the check's own kept it from reading. */
  cutShort(what: string): void;
}

type CausesOf = (test: TestResult) => Cause[];

/** One built-in check. Only `name` and `kinds` are needed: it does as much as it has members for. */
interface Definition<Name, Kind extends string, SuiteName, Inspection, Change, Settings>
  extends Partial<Omit<Suite, "name">> {
  name: Name;
  /** The kinds of finding that only it gives, with their titles. Each has a page in docs/findings. */
  kinds: Record<Kind, string>;
  /** The name that selects its tests in `checks.suites` and `--test-type`. Checks may share one. */
  suite?: SuiteName;
  /** Lower ones run first, from 0 by default. Below 0, its findings are also listed first. */
  order?: number;
  /** Where its suite need not run in every project: in one of each layout of dependencies, or in the main one alone. */
  runsIn?: "each-layout" | "main-project";
  /** What it finds without a failed test matters to those who only use the package, so `pkgtest review` has it too. */
  isInReviews?: boolean;
  /** Its keys under `checks` in the config. `settingsIn` reads them. */
  settings?: Settings;
  /** What it needs of the image, in a project that runs its suite. */
  imageNeeds?(project: ProjectSpec): ImageNeeds;
  /** The shapes of what it adds to a report. They type its members, and a saved report is checked against them. */
  shapes?: { observation?: ZodType; inspection?: ZodType<Inspection>; change?: ZodType<Change> };
  /** Reads the tarball on the host, once in a run. */
  inspect?(packed: ReadablePackage, notes: InspectionNotes): Promise<NoInfer<Inspection> | undefined>;
  /** Its inspection also explains tests of the user's own, so it is made where no built-in check runs. */
  explainsOwnTests?: boolean;
  /** What its suite in the last release's trial takes from our project. */
  forLast?(result: ProjectResult, ours: ReadablePackage, last: ReadablePackage): Promise<Partial<Repeat>>;
  /** What has changed since the last release, as data. It is pure. */
  compare?(ours: Release<NoInfer<Inspection>>, last: Release<NoInfer<Inspection>>): NoInfer<Change>[];
  /** What consumers can use now and could not before, each in a few words. It is pure. */
  gains?(ours: Release<NoInfer<Inspection>>, last: Release<NoInfer<Inspection>>): string[];
  /** Those of its changes that belong in release notes. It is pure. */
  summarise?(changes: NoInfer<Change>[], packageName: string): ApiChange[];
  /** Why one of its tests failed. It is pure. `causesOf` explains another test of the same project. */
  explain?(failure: Failure, causesOf: CausesOf, found: NoInfer<Found<Inspection, Change>>): Cause[];
  /**
   * Each thing that went wrong in a failed test, without what moves with a line of the package. A test has shipped only
   * if the last release has them all. By default they are the error that it threw, or else its output.
   */
  errorsOf?(test: TestResult): string[];
  /** An error goes to the first of its tests that meets it, which may be another in each release. */
  movesErrors?: boolean;
  /** What is wrong that no failed test shows. It is pure. */
  review?(facts: PackageFacts, projects: ProjectResult[], found: NoInfer<Found<Inspection, Change>>): ReviewedCause[];
}

/** A check as the rest of pkgtest calls it. */
export interface Check<
  Name extends string = string,
  Kind extends string = string,
  SuiteName extends string = string,
  Inspection = unknown,
  Change = unknown,
  Settings = ZodRawShape,
> extends Omit<Definition<Name, Kind, SuiteName, Inspection, Change, Settings>, "explain" | "review"> {
  foundIn(facts: PackageFacts): Found<Inspection, Change>;
  explain?(failure: Failure, causesOf: CausesOf): Cause[];
  review?(facts: PackageFacts, projects: ProjectResult[]): ReviewedCause[];
}

export function defineCheck<
  const Name extends string,
  Kind extends string = never,
  const SuiteName extends string = never,
  Inspection = never,
  Change = never,
  Settings extends ZodRawShape = never,
>(
  check: Definition<Name, Kind, SuiteName, Inspection, Change, Settings>,
): Check<Name, Kind, SuiteName, Inspection, Change, Settings> {
  const { name, explain, review } = check;
  // Under its name, a report holds only what the check gave, or what was checked against its shapes.
  const foundIn = ({ inspections, comparison }: PackageFacts) =>
    ({ inspection: inspections?.[name], changes: comparison?.changes[name] ?? [] }) as Found<Inspection, Change>;
  return {
    ...check,
    foundIn,
    explain: explain && ((failure, causesOf) => explain(failure, causesOf, foundIn(failure.facts))),
    review: review && ((facts, projects) => review(facts, projects, foundIn(facts))),
  };
}

/** The config has been checked against these shapes. */
export function settingsIn<Settings extends ZodRawShape>(
  { entry }: ProjectSpec,
  _shapes: Settings,
): { [Key in keyof Settings]: output<Settings[Key]> } {
  return entry.checkSettings as ReturnType<typeof settingsIn<Settings>>;
}
