export declare const id: number;
export type Bytes = Uint8Array;
