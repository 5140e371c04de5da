// Keeps the very bytes that were tested, so that they can be published, and leaves none to publish after a failure.
import fs from "node:fs/promises";
import path from "node:path";
import { writeFileAtomic } from "../base/atomic.js";
import type { Environment } from "../base/environment.js";
import { messageOf, PkgtestError } from "../base/errors.js";
import { OUTPUT_FOLDER, outputFolder } from "../base/output-folder.js";
import { isRecord, recordIn } from "../base/records.js";
import { sha256 } from "../base/sha256.js";
import { CONFIG_NAMES } from "../config/discover.js";
import type { Emit } from "../model/events.js";
import type { Manifest, Tarball } from "../model/package.js";
import type { RunOptions } from "./options.js";
import type { Subject } from "./subjects.js";

const LIST_FILE = "tarballs.json";
const LIST_VERSION = 1;

/** A tarball that an earlier run kept. `file` is its path from the folder that pkgtest ran in. */
interface Written {
  name: string;
  file: string;
  sha256: string;
}

/** The folder of `--pack-destination`. A file that the run was given is never removed or replaced. */
export class PackDestination {
  readonly #cwd: string;
  readonly #folder: string;
  readonly #options: RunOptions;
  #subjects?: Subject[];

  static of(options: RunOptions, { cwd }: Environment): PackDestination | undefined {
    return options.packDestination
      ? new PackDestination(cwd, path.resolve(cwd, options.packDestination), options)
      : undefined;
  }

  private constructor(cwd: string, folder: string, options: RunOptions) {
    this.#cwd = cwd;
    this.#folder = folder;
    this.#options = options;
  }

  /** Removes the tarballs that this run will replace, so that none is left if it is killed. */
  async expect(subjects: Subject[]): Promise<void> {
    this.#subjects = subjects;
    await this.#remove(subjects.map(({ manifest }) => this.#fileOf(manifest)));
  }

  async keep(tarballs: Tarball[], emit: Emit): Promise<void> {
    let written = await this.#written();
    for (const { manifest, path: tested } of tarballs) {
      const target = this.#fileOf(manifest);
      const file = path.relative(this.#cwd, target);
      const bytes = await fs.readFile(tested);
      if (!(await this.#isInput(target))) {
        await this.#changing(target, () => writeFileAtomic(target, bytes));
        written = [
          ...written.filter((each) => each.file !== file),
          { name: manifest.name, file, sha256: sha256(bytes) },
        ];
        const list = JSON.stringify({ version: LIST_VERSION, tarballs: written });
        await writeFileAtomic(path.join(await outputFolder(this.#cwd), LIST_FILE), list);
      } else if (!bytes.equals(await fs.readFile(target))) {
        throw new PkgtestError(
          `The tested tarball would replace ${file}, which this run was given to compare with.`,
          "Give --pack-destination another folder, or raise the version.",
        );
      }
      emit({ type: "notice", message: `The tarball that was tested is ${file}.` });
    }
  }

  /** After any failure: removes this version's tarballs, and those of other versions that earlier runs kept here. */
  async clear(): Promise<void> {
    const own = recordIn(await fs.readFile(path.join(this.#cwd, "package.json"), "utf8").catch(() => ""));
    const manifests =
      this.#subjects?.map(({ manifest }) => manifest) ?? (own && !this.#options.package ? [own as Manifest] : []);
    const files = manifests.map((manifest) => this.#fileOf(manifest));
    for (const { name, file, sha256: hash } of await this.#written()) {
      const target = path.resolve(this.#cwd, file);
      const isOfRun = !this.#subjects || manifests.some((manifest) => manifest.name === name);
      if (!isOfRun || path.dirname(target) !== this.#folder || !target.endsWith(".tgz")) continue;
      if (hash === (await fs.readFile(target).then(sha256, () => undefined))) files.push(target);
    }
    await this.#remove(files);
  }

  #fileOf({ name, version }: Manifest): string {
    return path.join(this.#folder, `${String(name).replace(/^@/, "")}-${version}.tgz`.replace(/[^\w.+-]/g, "-"));
  }

  async #remove(files: string[]): Promise<void> {
    for (const file of files) {
      const isThere = await fs.lstat(file).catch(() => undefined);
      if (isThere && !(await this.#isInput(file))) await this.#changing(file, () => fs.rm(file, { force: true }));
    }
  }

  async #isInput(file: string): Promise<boolean> {
    const { package: target, compare, configPath } = this.#options;
    const real = (name: string): Promise<string | undefined> =>
      fs.realpath(path.resolve(this.#cwd, name)).catch(() => undefined);
    const named = [target, compare, ...(this.#subjects ?? []).map(({ config }) => config.compare)];
    const [own, ...inputs] = await Promise.all([file, ...named.filter((each) => typeof each === "string")].map(real));
    if (own && inputs.includes(own)) return true;
    if (this.#subjects) return false;
    // A config that could not be loaded may still name it.
    const configs = [...CONFIG_NAMES, ...(configPath ? [configPath] : [])];
    const texts = await Promise.all(
      configs.map((name) => fs.readFile(path.resolve(this.#cwd, name), "utf8").catch(() => "")),
    );
    return texts.some((text) => text.includes(path.basename(file)));
  }

  async #written(): Promise<Written[]> {
    const text = await fs.readFile(path.join(this.#cwd, OUTPUT_FOLDER, LIST_FILE), "utf8").catch(() => "");
    const { version, tarballs } = recordIn(text) ?? {};
    const isWritten = (each: unknown): each is Written => isRecord(each) && typeof each.file === "string";
    return version === LIST_VERSION && Array.isArray(tarballs) ? tarballs.filter(isWritten) : [];
  }

  #changing(file: string, change: () => Promise<void>): Promise<void> {
    return change().catch((error: unknown) => {
      throw new PkgtestError(
        `Cannot write ${file}: ${messageOf(error)}`,
        "Give --pack-destination a folder that you can write to.",
      );
    });
  }
}
