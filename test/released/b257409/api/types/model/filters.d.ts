import type { ManagerName, ModuleType, RunnerName } from "./names.js";
/** Narrows a run. Each list keeps only what it names, and its `no…` twin drops what it names. */
export interface Filters<Suite extends string = string> {
    moduleTypes?: ModuleType[];
    noModuleTypes?: ModuleType[];
    packageManagers?: ManagerName[];
    noPackageManagers?: ManagerName[];
    pkgManagerAlias?: string[];
    noPkgManagerAlias?: string[];
    runWith?: RunnerName[];
    noRunWith?: RunnerName[];
    testTypes?: Suite[];
    noTestTypes?: Suite[];
    /** Paths or globs of test files. */
    fileTestNames?: string[];
    binTestNames?: string[];
    scriptTestNames?: string[];
    /** Entries of the config, counted from 0. */
    entries?: number[];
    /** Project ids, as `pkgtest list` shows them. */
    projects?: string[];
}
