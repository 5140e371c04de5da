/// <reference types="node" />
import type { Readable } from "node:stream";
export declare const answer: number | Readable;
