export declare const minute: number;
