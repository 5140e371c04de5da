/** How far the author meant an entry point to be used: named outright, by a wildcard, or only by opening a whole folder. */
export type Reach = "named" | "pattern" | "incidental";
/** What a built-in suite knows about one of its tests. */
export interface TestDetail {
    /** The subpath of an entry point, or the name of a bin. */
    subject: string;
    /** `file` only looks for a file that package.json names, and `later` for what a function would need if it ran. */
    way?: "import" | "require" | "file" | "later";
    /** What a `later` test did not find. */
    need?: Need;
    /** The file that package.json gives for it, relative to the package's root. */
    target?: string;
    /** Where package.json gives it: `main`, `exports`, `bin`. */
    field?: string;
    /** The conditions in `exports` that lead to the target. */
    conditions?: string[];
    /** How Node reads the target. */
    format?: "commonjs" | "esm";
    reach?: Reach;
    /** The process ended before the entry point had loaded, with no error thrown. */
    exited?: boolean;
    /** It lacked a global that the package's root defines. */
    needsRoot?: boolean;
}
/** Something that code asks for at a line of a file. */
export interface Need {
    /** A specifier; a name that only CommonJS has; or a method that only newer Node has. */
    kind: "module" | "commonjs" | "method";
    name: string;
    line: number;
}
/** What the host has looked up in the tarball and the package's folder. */
export interface PackageEvidence {
    /** False for a tarball or a published version, where nothing is known of the author's disk. */
    hasFolder: boolean;
    /** Files that failures mention, which are on disk but not in the tarball. */
    leftOut: LeftOutFile[];
    /** The first line of each bin's file, as JSON would write it, so that a carriage return survives sanitising. */
    firstLines: {
        file: string;
        line: string;
    }[];
}
export interface LeftOutFile {
    file: string;
    /** `files`, the path of an ignore file, `link` for a symbolic link, or `packer` for the manager's own rules. */
    by: string;
}
