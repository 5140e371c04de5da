// Checking is most of a compiler's work. This says what one mode need not check, because an earlier mode has.
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { Compiler, Program, SourceFile } from "../shared/compiler.js";
import type { TypesMode } from "./protocol.js";
import { resolvedIn } from "./resolved-in.js";

export interface EarlierChecks {
  /** Whether checking this file of the package could show nothing new. */
  covers(file: SourceFile): boolean;
  /** Says that no file of the package has an error in this program. */
  markClean(): void;
}

export class Repeats {
  readonly #ts: Compiler;
  /** The node16 modes that cannot differ from nodenext, which has been compiled. */
  readonly #asNodeNext = new Set<string>();
  /** The files that were checked under `bundler`, each with what its imports led to. */
  readonly #underBundler = new Set<string>();
  /** The programs whose files had no error under nodenext, each with whether those files are all of one module format. */
  readonly #cleanUnderNodeNext = new Map<string, boolean>();

  constructor(ts: Compiler) {
    this.#ts = ts;
  }

  coversMode(mode: TypesMode): boolean {
    return this.#asNodeNext.has(mode);
  }

  /** Call once for each program, before it is checked. */
  of(mode: TypesMode, program: Program, consumer: SourceFile, ownFiles: SourceFile[]): EarlierChecks {
    const keyOf = (file: SourceFile): string => JSON.stringify([file.fileName, resolvedIn(program, file)]);
    const isNodeNext = mode.startsWith("nodenext");
    if (isNodeNext && ![consumer, ...ownFiles].some((file) => this.#needsNodeNext(program, file)))
      this.#asNodeNext.add(mode.replace("nodenext", "node16"));
    if (mode === "bundler") for (const file of ownFiles) this.#underBundler.add(keyOf(file));

    const files = program.getSourceFiles().filter((file) => file !== consumer && !isTool(file));
    const contents = files.map(keyOf).join();
    const hadOneFormat = this.#cleanUnderNodeNext.get(contents);
    // Given the same files, the modes differ only in how one module format imports the other.
    const isRepeat = isNodeNext ? hadOneFormat !== undefined : mode === "bundler" && hadOneFormat === true;
    return {
      // node10 can change a file's errors only through what its imports lead to.
      covers: (file) => isRepeat || (mode === "node10" && this.#underBundler.has(keyOf(file))),
      markClean: () => {
        const formats = new Set(files.map(({ impliedNodeFormat }) => impliedNodeFormat));
        if (isNodeNext) this.#cleanUnderNodeNext.set(contents, formats.size === 1);
      },
    };
  }

  /** All that sets it apart from node16: CommonJS may import an ES module, and an import may have attributes. */
  #needsNodeNext(program: Program, file: SourceFile): boolean {
    const isEsm = (each: SourceFile | undefined): boolean => each?.impliedNodeFormat === this.#ts.ModuleKind.ESNext;
    const importsEsm = resolvedIn(program, file).some(([, name]) => isEsm(program.getSourceFile(name)));
    return (importsEsm && !isEsm(file)) || /\.json["']|["']\s*(with|assert)\s*\{/.test(file.text);
  }
}

function isTool({ fileName }: SourceFile): boolean {
  return [SANDBOX_PATHS.checkTools, SANDBOX_PATHS.lateTools].some((folder) => fileName.startsWith(`${folder}/`));
}
