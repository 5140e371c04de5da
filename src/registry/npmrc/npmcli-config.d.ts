// The part of @npmcli/config that pkgtest uses. The published types describe an older major.
declare module "@npmcli/config" {
  export default class Config {
    constructor(options: {
      definitions: Record<string, unknown>;
      shorthands: Record<string, string[]>;
      npmPath: string;
      argv: string[];
      env: Record<string, string | undefined>;
      cwd: string;
    });
    /** `raw` is a layer as it was written, with its variables not yet expanded. */
    readonly data: Map<string, { source?: string; raw: Record<string, unknown> }>;
    load(): Promise<void>;
  }
}

declare module "@npmcli/config/lib/definitions/definitions.js" {
  const definitions: Record<string, { default: unknown }>;
  export default definitions;
}
