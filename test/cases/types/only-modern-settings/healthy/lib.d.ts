export declare const id: number;
