export declare const CONSUMER_NAMES: readonly ["esbuild", "webpack", "vite", "chromium", "jest", "workerd", "bun", "deno"];
export type ConsumerName = (typeof CONSUMER_NAMES)[number];
export declare const MODULE_RESOLUTIONS: readonly ["node10", "node16", "nodenext", "bundler"];
export type ModuleResolution = (typeof MODULE_RESOLUTIONS)[number];
export interface ConsumerChoice {
    /** Those that package.json claims are tried. */
    claimed: boolean;
    /** So is every other. */
    all: boolean;
    /** The range of each that the user named. */
    named: Partial<Record<ConsumerName, string>>;
}
/** `all`, `none`, a name or `name@range` in its one spelling. Undefined for anything else. */
export declare function parseConsumer(text: string): string | undefined;
export declare const CONSUMER_EXAMPLES: string;
/** `none` takes back all that came before it, and what package.json claims. */
export declare function choiceOf(written: readonly string[]): ConsumerChoice;
/** The first that reads `exports`. */
export declare const OLDEST_TYPESCRIPT = "4.7";
export declare function parseTypeScript(text: string): string | undefined;
