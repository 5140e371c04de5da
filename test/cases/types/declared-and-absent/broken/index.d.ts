export declare const id: number;
export declare enum Mode { Fast }
