export declare function format(options: { unit: "ms" | "s"; label?: string }): string;
