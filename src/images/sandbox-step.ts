import fs from "node:fs";
import { ownFile } from "../base/own-files.js";
import { hashOf, imageName } from "./names.js";
import type { ImagesOptions, Step } from "./step.js";

export interface OwnFiles {
  guest: Buffer;
  hash: string;
}

export function readOwnFiles(): OwnFiles {
  const read = (file: string): Buffer => fs.readFileSync(ownFile(file));
  const guest = read("dist/guest/guest.cjs");
  return { guest, hash: hashOf(Buffer.concat([guest, read("Dockerfile.node"), read("images/prepare.sh")])) };
}

/** Dockerfile.node, applied to an image that has Node. */
export function sandboxStep(base: Step, node: string, files: OwnFiles, options: ImagesOptions): Step {
  const name = imageName("sandbox", base.name.replace(/^.*:\w+-|-\w+$/g, ""), [base.name, files.hash]);
  return {
    name,
    parents: [base],
    async make({ need, progress }) {
      await need(base);
      progress("adding corepack and the guest");
      const { newestFor } = await import("./npm-packages.js");
      const corepack = await newestFor(options.registry, "corepack", node);
      await options.engine.images.build(name, base.name, { corepack, guest: files.guest, signal: options.signal });
    },
  };
}
