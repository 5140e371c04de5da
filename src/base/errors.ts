/** pkgtest could not do its job. It is shown without a stack, gives exit code 1, and is never the package's failure. */
export class PkgtestError extends Error {
  override readonly name = "PkgtestError";
  /** The next step for the user. */
  readonly hint: string;
  /** Names an error that other code must tell apart, so that none reads its message. */
  readonly code?: string;

  constructor(message: string, hint: string, options?: ErrorOptions & { code?: string }) {
    super(message, options);
    this.hint = hint;
    if (options?.code) this.code = options.code;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
