export declare const bytes: Buffer;
