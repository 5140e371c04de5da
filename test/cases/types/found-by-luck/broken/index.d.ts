import Queue = require("yocto-queue");
export declare function size(queue: Queue<string>): number;
