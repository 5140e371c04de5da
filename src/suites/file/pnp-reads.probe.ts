// Given to Node with --require, this spares the thread of PnP's ES module loader a stack overflow for each file it reads.
//
// That loader makes Node's own way of reading text try `fs.readFileSync` first, which leads back to itself. It goes on to
// the real read once that throws, and so all that changes here is how soon.
import fs from "node:fs";
import { isMainThread } from "node:worker_threads";

if (!isMainThread) {
  const read = fs.readFileSync;
  const reading = new Set<unknown>();
  fs.readFileSync = ((...given: Parameters<typeof read>) => {
    const file = String(given[0]);
    if (reading.has(file)) throw new RangeError(`${file} is being read already`);
    reading.add(file);
    try {
      return read(...given);
    } finally {
      reading.delete(file);
    }
  }) as typeof read;
}
