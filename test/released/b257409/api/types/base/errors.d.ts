/** pkgtest could not do its job. It is shown without a stack, gives exit code 1, and is never the package's failure. */
export declare class PkgtestError extends Error {
    readonly name = "PkgtestError";
    /** The next step for the user. */
    readonly hint: string;
    constructor(message: string, hint: string, options?: ErrorOptions);
}
export declare function messageOf(error: unknown): string;
/** The `code` of a system error, such as `ENOENT`. */
export declare function codeOf(error: unknown): string | undefined;
