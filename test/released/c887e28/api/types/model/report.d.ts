import type { LimitName } from "./config.js";
import type { PackageEvidence, TestDetail } from "./evidence.js";
import type { Finding, FindingKind } from "./finding.js";
import type { EngineName, ImageSource, Layout, ManagerName, ModuleType, Phase, RunnerName, SuiteName } from "./names.js";
import type { Manifest } from "./package.js";
export declare const REPORT_VERSION = 1;
export interface Report {
    version: typeof REPORT_VERSION;
    ok: boolean;
    exitCode: number;
    pkgtestVersion: string;
    /** ISO 8601. */
    startedAt: string;
    durationMs: number;
    engine?: {
        name: EngineName;
        description: string;
        unenforcedLimits: LimitName[];
    };
    /**
     * `plan` is a hash of the whole plan, which every shard of one run shares, and `projects` is its size. `dropped`
     * counts this shard's projects that turned out not to be needed.
     */
    shard?: {
        index: number;
        count: number;
        plan: string;
        projects: number;
        dropped: number;
    };
    /** No suite was run, by the user's choice. */
    installOnly?: boolean;
    packages: PackageFacts[];
    projects: ProjectResult[];
    findings: Finding[];
    /** pkgtest's own trouble, where it is not one project's. */
    error?: Trouble;
    /** Where the host's time went: packing, resolving, images. */
    timings: Span[];
}
export interface Trouble {
    message: string;
    hint: string;
}
export interface Span {
    name: string;
    /** Since the start of the run. */
    startMs: number;
    durationMs: number;
}
/** All that diagnosis needs to know of a package and its config, so that merged shards can be diagnosed again. */
export interface PackageFacts {
    name: string;
    version: string;
    integrity: string;
    manifest: Manifest;
    files: string[];
    ignore: string[];
    onBlocked: "warn" | "fail";
    evidence: PackageEvidence;
}
export type ProjectStatus = "passed" | "failed" | "skipped" | "error";
export interface ProjectResult {
    id: string;
    /** Its place in the whole plan. */
    order: number;
    package: string;
    node: string;
    packageManager: ManagerName;
    packageManagerVersion: string;
    alias: string;
    layout: Layout;
    moduleType: ModuleType;
    installScripts: boolean;
    /** It ran the built-in checks, which load the package as both module types. */
    builtIn?: boolean;
    /** True for the project that pkgtest adds to see whether the package works without install scripts. */
    scriptsOffProbe: boolean;
    status: ProjectStatus;
    /** Why it was skipped. */
    reason?: string;
    /** `--fail-fast` or an interruption ended it before all its tests had run. */
    stopped?: boolean;
    /** pkgtest's own trouble, when the status is `error`. */
    error?: Trouble;
    image?: {
        name: string;
        source: ImageSource;
    };
    startMs: number;
    durationMs: number;
    /** The steps that are not tests: waiting for the image, starting the sandbox. */
    timings: Span[];
    tests: TestResult[];
    network: NetworkAttempt[];
    audit: Audit;
    /** What the registry served to it. Kept only where a test failed. */
    installed?: InstalledPackage[];
    rerun: string;
}
export interface TestResult {
    suite: SuiteName;
    name: string;
    status: "passed" | "failed" | "skipped";
    startMs: number;
    durationMs: number;
    output: string;
    runWith?: RunnerName;
    detail?: TestDetail;
    exitCode?: number;
    timedOut?: boolean;
    limit?: LimitName;
    /** Why it was skipped, or one line on how it failed. */
    note?: string;
    /** It failed, but for a reason that is only a warning or that the user silenced, so it counts as skipped. */
    excusedBy?: FindingKind;
    excusedAs?: "warning" | "note" | "silenced";
    /** Its log file, relative to the folder that pkgtest ran in. */
    log?: string;
    /** The command that runs just this again. */
    rerun?: string;
}
export interface NetworkAttempt {
    host: string;
    /** Null where a name was looked up and no connection followed. */
    port: number | null;
    phase: Phase;
    allowed: boolean;
    /** Why it was refused. */
    reason?: string;
    count: number;
}
export interface Audit {
    /** The packages that have install scripts, with the command of each. */
    installScripts: {
        name: string;
        version: string;
        scripts: Record<string, string>;
    }[];
    /** Written during the install outside the project and the manager's own folders. */
    filesWritten: string[];
    secretAccess: SecretAccess[];
}
export interface SecretAccess {
    /** Where the decoy was planted: `~/.aws/credentials`, `$GITHUB_TOKEN`. */
    decoy: string;
    how: "read" | "dns" | "request";
    phase: Phase;
    host?: string;
}
export interface InstalledPackage {
    name: string;
    version: string;
    dependencies: string[];
    /** Its `engines.node`. */
    node?: string;
}
