import type { Manifest } from "./package.js";
/**
 * The first thing that is wrong with a saved report, or else the report with any fields that the schema does not know.
 * The return type is left to inference, so that the published declarations spell it out and need no zod.
 */
export declare function checkReport(data: unknown): string | {
    version: 1;
    ok: boolean;
    exitCode: number;
    pkgtestVersion: string;
    startedAt: string;
    durationMs: number;
    engine?: {
        name: "bubblewrap" | "docker" | "podman";
        description: string;
        unenforcedLimits: ("connections" | "copyOut" | "cpus" | "disk" | "dnsNames" | "memory" | "output" | "pids")[];
    } | undefined;
    shard?: {
        index: number;
        count: number;
        plan: string;
        projects: number;
        dropped: number;
    } | undefined;
    installOnly?: boolean | undefined;
    strict?: boolean | undefined;
    failOn?: "new" | undefined;
    unfiltered?: boolean | undefined;
    packages: {
        name: string;
        version: string;
        integrity: string;
        manifest: Manifest;
        files: string[];
        ignore: string[];
        onBlocked: "fail" | "warn";
        comparedWith?: {
            name: string;
            version: string;
        } | undefined;
        comparison?: {
            bump: "major" | "minor" | "patch" | "unknown";
            projects: string[];
            faults: string[];
            worked: string[];
            changes: Record<string, unknown[]>;
            added: {
                count: number;
                files: string[];
            };
            removed: {
                count: number;
                files: string[];
            };
        } | undefined;
        notCompared?: string | undefined;
        inspections?: Record<string, unknown> | undefined;
        evidence: {
            hasFolder: boolean;
            leftOut: {
                file: string;
                by: string;
            }[];
            firstLines: {
                file: string;
                line: string;
            }[];
        };
    }[];
    projects: {
        startMs: number;
        durationMs: number;
        id: string;
        order: number;
        package: string;
        node: string;
        packageManager: "bun" | "npm" | "pnpm" | "yarn-berry" | "yarn-v1";
        packageManagerVersion: string;
        alias: string;
        layout: "hoisted" | "isolated" | "pnp";
        moduleType: "commonjs" | "esm";
        installScripts: boolean;
        builtIn?: boolean | undefined;
        variant?: "lowest-versions" | "no-optional-peers" | "no-scripts" | undefined;
        downstream?: {
            kind: "app" | "dependent";
            name: string;
        } | undefined;
        reused?: boolean | undefined;
        scriptsOffProbe: boolean;
        status: "error" | "failed" | "passed" | "skipped";
        reason?: string | undefined;
        stopped?: boolean | undefined;
        error?: {
            message: string;
            hint: string;
        } | undefined;
        image?: {
            name: string;
            source: "npm" | "registry";
        } | undefined;
        timings: {
            startMs: number;
            durationMs: number;
            name: string;
        }[];
        tests: {
            startMs: number;
            durationMs: number;
            suite: string;
            check?: string | undefined;
            name: string;
            status: "failed" | "passed" | "skipped";
            output: string;
            runWith?: "bun" | "node" | "ts-node" | "tsx" | undefined;
            subject?: {
                id: string;
                role: "bin" | "incidental" | "root" | "subpath" | "wildcard";
                file?: string | undefined;
                field?: string | undefined;
                conditions?: string[] | undefined;
            } | undefined;
            observation?: unknown;
            error?: {
                name: string;
                code?: string | undefined;
                message: string;
                place?: {
                    package?: string | undefined;
                    file: string;
                } | undefined;
                problem?: {
                    type: "esm-in-commonjs";
                } | {
                    type: "refused-node";
                } | {
                    type: "commonjs-in-esm";
                    uses: "bundled-require" | "exports" | "paths";
                } | {
                    type: "invalid-package-json";
                    place?: {
                        package?: string | undefined;
                        file: string;
                    } | undefined;
                } | {
                    type: "json-without-attribute";
                    place: {
                        package?: string | undefined;
                        file: string;
                    };
                } | {
                    type: "missing-built-in";
                    specifier: string;
                } | {
                    type: "missing-export";
                    name: string;
                    specifier: string;
                    isCommonJs?: boolean | undefined;
                } | {
                    type: "missing-file";
                    place: {
                        package?: string | undefined;
                        file: string;
                    };
                    by: "fs" | "import" | "require";
                    importer?: {
                        package?: string | undefined;
                        file: string;
                    } | undefined;
                    isInexact?: boolean | undefined;
                } | {
                    type: "missing-global";
                    name: string;
                } | {
                    type: "missing-in-system";
                    name: string;
                } | {
                    type: "missing-method";
                    name: string;
                } | {
                    type: "missing-package";
                    name: string;
                    specifier: string;
                    importer?: {
                        package?: string | undefined;
                        file: string;
                    } | undefined;
                    isPeer?: boolean | undefined;
                } | {
                    type: "not-exported";
                    owner?: string | undefined;
                    subpath: string;
                    importer?: {
                        package?: string | undefined;
                        file: string;
                    } | undefined;
                } | {
                    type: "required-esm";
                    place?: {
                        package?: string | undefined;
                        file: string;
                    } | undefined;
                    importer?: {
                        package?: string | undefined;
                        file: string;
                    } | undefined;
                    isAsync?: boolean | undefined;
                } | {
                    type: "syntax";
                    feature?: "import-assertion" | "regexp-flag" | undefined;
                } | {
                    type: "undefined-import";
                    specifier?: string | undefined;
                } | {
                    type: "undefined-value";
                    member?: string | undefined;
                    isRequireCache?: boolean | undefined;
                } | {
                    type: "unknown-extension";
                    place: {
                        package?: string | undefined;
                        file: string;
                    };
                } | {
                    type: "unknown-scheme";
                    specifier: string;
                } | undefined;
                through?: ("import-of-commonjs" | "require-of-esm")[] | undefined;
            } | undefined;
            consumer?: {
                name: "bun" | "chromium" | "deno" | "esbuild" | "jest" | "vite" | "webpack" | "workerd";
                title: string;
                version: string;
                file?: string | undefined;
                minifiedBytes?: number | undefined;
                gzippedBytes?: number | undefined;
            } | undefined;
            offers?: {
                via: "import" | "require" | "types";
                names: string[];
                inherited?: string[] | undefined;
                isPartial?: boolean | undefined;
                isCallable?: boolean | undefined;
                isDefaultInvented?: boolean | undefined;
            } | undefined;
            retries?: {
                with: string;
                confirmed: boolean;
            }[] | undefined;
            reused?: boolean | undefined;
            detail?: {
                subject: string;
                way?: "file" | "import" | "later" | "require" | undefined;
                need?: {
                    kind: "commonjs" | "method" | "module";
                    name: string;
                    line: number;
                } | undefined;
                target?: string | undefined;
                field?: string | undefined;
                conditions?: string[] | undefined;
                format?: "commonjs" | "esm" | undefined;
                reach?: "incidental" | "named" | "pattern" | undefined;
                exited?: boolean | undefined;
                needsRoot?: boolean | undefined;
            } | undefined;
            exitCode?: number | undefined;
            timedOut?: boolean | undefined;
            limit?: "connections" | "copyOut" | "cpus" | "disk" | "dnsNames" | "memory" | "output" | "pids" | undefined;
            endedSandbox?: boolean | undefined;
            runningScripts?: {
                package: string;
                script: string;
            }[] | undefined;
            note?: string | undefined;
            silencedBy?: string | undefined;
            excusedBy?: string | undefined;
            excusedAs?: "note" | "silenced" | "warning" | undefined;
            earlierWarning?: {
                kind: string;
                message: string;
                fix: string;
            } | undefined;
            log?: string | undefined;
            rerun?: string | undefined;
        }[];
        network: {
            host: string;
            port: number | null;
            phase: "install" | "setup" | "test";
            allowed: boolean;
            reason?: string | undefined;
            count: number;
        }[];
        audit: {
            installScripts: {
                name: string;
                version: string;
                scripts: Record<string, string>;
            }[];
            filesWritten: string[];
            secretAccess: {
                decoy: string;
                how: "dns" | "read" | "request";
                phase: "install" | "setup" | "test";
                host?: string | undefined;
            }[];
        };
        installed?: {
            name: string;
            version: string;
            dependencies: string[];
            node?: string | undefined;
        }[] | undefined;
        rerun: string;
    }[];
    findings: {
        kind: string;
        severity: "error" | "note" | "warning";
        title: string;
        fingerprint?: string | undefined;
        since?: "new" | "shipped" | undefined;
        package: string;
        message: string;
        example?: string | undefined;
        fix: string;
        projects: string[];
        tests: {
            project: string;
            index: number;
        }[];
        breaks?: string | undefined;
        works?: string | undefined;
        rerun?: string | undefined;
        ignore?: string | undefined;
        output?: string | undefined;
    }[];
    error?: {
        message: string;
        hint: string;
    } | undefined;
    timings: {
        startMs: number;
        durationMs: number;
        name: string;
    }[];
};
