export declare const id: number;
export declare const enum Mode { Fast }
