export type FindingKind = "missing-file" | "invalid-exports" | "undeclared-dependency" | "unpublishable-range" | "install-script-failed" | "needs-install-scripts" | "module-format" | "node-version" | "broken-bin" | "broken-types" | "broken-dependency" | "crash-on-load" | "runs-on-load" | "may-fail-later" | "needs-browser" | "needs-bundler" | "other-runtime" | "tool-bug" | "install-failed" | "timeout" | "limit-exceeded" | "network-blocked" | "secret-access" | "test-failed";
export type Severity = "error" | "warning" | "note";
/** One cause, however many projects show it. */
export interface Finding {
    kind: FindingKind;
    severity: Severity;
    /** The kind in words: "undeclared dependency". */
    title: string;
    package: string;
    message: string;
    fix: string;
    /** The ids of the projects that show it. */
    projects: string[];
    /** The tests that it explains, excused ones too, each by its project's id and its place in that project's tests. */
    tests: {
        project: string;
        index: number;
    }[];
    /** For whom it breaks: "Yarn PnP, on Node 18 and 26". */
    breaks?: string;
    /** For whom it works, and why. */
    works?: string;
    rerun?: string;
    /** The config line that silences it. */
    ignore?: string;
    /** The output of one test that shows it. */
    output?: string;
}
