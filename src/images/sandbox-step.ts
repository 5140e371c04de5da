import fs from "node:fs";
import { ownFile } from "../base/own-files.js";
import { hashOf, imageName, partsOf } from "./names.js";
import type { Step, StepOptions } from "./step.js";

/** Dockerfile.node, applied to an image that has Node. */
export function sandboxStep(base: Step, node: string, { engine, registry, signal, provenance }: StepOptions): Step {
  const dockerfile = readOwn("Dockerfile.node");
  const files = {
    "prepare.sh": readOwn("images/prepare.sh"),
    "system-packages.sh": readOwn("images/system-packages.sh"),
    "pod.sh": readOwn("images/pod.sh"),
    "resolv.conf": readOwn("images/resolv.conf"),
    "guest.cjs": readOwn("dist/guest/guest.cjs"),
  };
  const hashes = [dockerfile, ...Object.values(files)].map(hashOf);
  const name = imageName("sandbox", partsOf(base.name).summary, [base.name, ...hashes, ...provenance]);
  const prefetch = async (): Promise<string> =>
    (await import("./npm-packages.js")).newestFor(registry, "corepack", node);
  return {
    name,
    parent: base,
    prefetch,
    async make({ need, progress }) {
      await need(base);
      progress("adding corepack and the guest");
      const corepack = await fs.promises.readFile(await prefetch());
      await engine.images.build(name, base.name, { dockerfile, files: { ...files, "corepack.tgz": corepack }, signal });
    },
  };
}

/** A checkout on Windows may have given it CRLF, which a shell does not take. */
function readOwn(file: string): Buffer {
  return Buffer.from(fs.readFileSync(ownFile(file), "utf8").replaceAll("\r\n", "\n"));
}
