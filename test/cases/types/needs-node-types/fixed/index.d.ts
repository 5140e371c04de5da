/// <reference types="node" />
export declare const bytes: Buffer;
