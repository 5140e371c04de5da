// `pkgtest image list` and `pkgtest image remove`.
import { PkgtestError } from "../../base/errors.js";
import { roundedSize } from "../../base/units.js";
import { heldSince } from "../../cache/hold.js";
import { partsOf, tagOf } from "../../images/names.js";
import { lastUseOf } from "../../images/records.js";
import { dropSaved } from "../../images/saved.js";
import { count } from "../../report/view/words.js";
import type { CliContext } from "../context.js";
import type { Flags } from "../flags.js";
import { table } from "../table.js";
import { withEngine } from "./with-engine.js";
import { day } from "./words.js";

export function listImages(flags: Flags, context: CliContext): Promise<void> {
  const { environment, print } = context;
  return withEngine(flags, context, async (engine) => {
    const images = (await engine.images.list()).sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
    const rows = await Promise.all(
      images.map(async ({ name, ownSize }) => {
        const lastUse = await lastUseOf(environment, name);
        return [tagOf(name), roundedSize(ownSize), lastUse === undefined ? "unknown" : day(lastUse)];
      }),
    );
    if (rows.length > 0) for (const line of [...table([["image", "adds", "last used"], ...rows]), ""]) print(line);
    const total = images.reduce((sum, { ownSize }) => sum + ownSize, 0);
    print(`${count(images.length, "image")}, ${roundedSize(total)}, in ${engine.description}`);
  });
}

export async function removeImages(wanted: string[], flags: Flags, context: CliContext): Promise<void> {
  const { environment, print } = context;
  const hint = 'Give names from "pkgtest image list", a Node version, or --all.';
  if (wanted.length === 0 && !flags.all) throw new PkgtestError("No image was named.", hint);
  await withEngine(flags, context, async (engine) => {
    const images = await engine.images.list();
    const unknown = wanted.find((word) => !images.some(({ name }) => isNamedBy(name, word)));
    if (unknown !== undefined)
      throw new PkgtestError(`${engine.name} has no image of pkgtest's called "${unknown}".`, hint);

    const inUse: string[] = [];
    const chosen = images.filter(({ name }) => flags.all || wanted.some((word) => isNamedBy(name, word)));
    // Newest first, so that each goes before the one that it is built on.
    for (const { name } of chosen.sort((a, b) => b.createdMs - a.createdMs)) {
      const isHeld = ((await lastUseOf(environment, name)) ?? 0) >= (await heldSince(environment));
      if (isHeld || !(await engine.images.remove(name))) {
        inUse.push(tagOf(name));
        continue;
      }
      await dropSaved(name, environment);
      print(`Removed ${tagOf(name)}`);
    }
    if (chosen.length === 0) print("There is no image to remove.");
    if (inUse.length > 0)
      throw new PkgtestError(`In use, and so kept: ${inUse.join(", ")}`, "Try again when that run has ended.");
  });
}

function isNamedBy(name: string, word: string): boolean {
  const [node] = partsOf(name).summary.split("-");
  return tagOf(name) === tagOf(word) || (/^v?\d/.test(word) && `${node}.`.startsWith(`${word.replace(/^v/, "")}.`));
}
