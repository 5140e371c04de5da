export interface Options {
  radix?: number;
}
export declare function parse(text: string, options?: Options): number;
export declare function format(value: number, options: Options): string;
