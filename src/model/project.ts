import type { Entry, ManagerChoice } from "./config.js";
import type { Layout, ModuleType } from "./names.js";
import type { VariantName } from "./variants.js";

/** All that decides how a project is installed and tested. */
export interface ProjectSpec {
  /** The entry, with only the suites that this project runs. */
  entry: Entry;
  /** An exact version. */
  node: string;
  manager: ManagerChoice;
  /** An exact version. */
  managerVersion: string;
  layout: Layout;
  moduleType: ModuleType;
  /** The module types that the built-in checks load the package as: both, unless the user chose one. */
  checkedAs: ModuleType[];
  installScripts: boolean;
  /** Why its Node is in the default matrix, unless it is the newest LTS. */
  nodeRole?: "lowest" | "oldest" | "maintained" | "pinned";
  /** The range of TypeScript, as the root or a catalog of the package's workspace gives it. */
  rootTools?: Record<string, string>;
  /** Of its entry's projects, the one that runs the checks for which one is enough. */
  isMain?: boolean;
  /** How it differs from the project that it is a copy of. */
  variant?: VariantName;
  /** Of the tests that have a `part`, only those of these parts are needed. By default, all are. */
  onlyParts?: string[];
}

/** One cell of the matrix: a fresh consumer of the package. */
export interface Project extends ProjectSpec {
  /** Unique in a plan, the same on every machine, and safe as a file name. */
  id: string;
  /** Its place in the whole plan. */
  order: number;
  packageName: string;
  entryIndex: number;
  /** How long it took in the report that `--durations` named. */
  expectedMs?: number;
  /** Why it cannot run. */
  skipped?: string;
  /** The flags that select just this project. */
  selectedBy: string[];
}

/** As plain data, without its place in the plan. Its entry loses the rest of the matrix, and what names the host's files. */
export function specOf(project: Project): ProjectSpec {
  const {
    id: _id,
    order: _order,
    packageName: _name,
    entryIndex: _index,
    selectedBy: _by,
    expectedMs: _ms,
    ...spec
  } = project;
  const entry = { ...spec.entry, node: undefined, packageManagers: [], additionalFiles: [], downstream: undefined };
  return { ...spec, entry };
}

/** How a project is installed. Where one way fails through no fault of the package, another is tried. */
export interface Attempt {
  /** In the image with a compiler, Python and git. */
  toolchain: boolean;
  optionalPeers: boolean;
  /** In place of `limits.memory`. */
  memory?: number;
}
