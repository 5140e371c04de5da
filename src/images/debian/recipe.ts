import type { Architecture } from "../../model/names.js";
import type { ImageRequest } from "../image.js";

/** All that a root file system is made from, beside the mirror's current packages. */
export interface RootRecipe {
  /** Raise it when the same packages are put together differently. */
  format: number;
  summary: string;
  architecture: Architecture;
  packages: string[];
  /** Keeps the packages' own files in the root, from which set-up makes a working dpkg and apt. */
  configurable: boolean;
}

/** What the official slim images have, and certificates. Node 26 needs libatomic. */
const MINIMAL = ["?essential", "mawk", "ca-certificates", "libatomic1", "libstdc++6", "netbase", "tzdata"];
export const CHROMIUM = "chromium-headless-shell";
const TOOLCHAIN = ["g++", "make", "python3", "git"];
const PYTHON = ["python3", "python3-pip", "python3-venv", "python-is-python3"];

export function rootRecipe({ toolchain, browser, sandbox }: ImageRequest, architecture: Architecture): RootRecipe {
  const configurable = sandbox.setup.length > 0;
  const parts = Object.entries({ toolchain, browser, python: sandbox.python, apt: configurable }).filter(
    ([, isOn]) => isOn,
  );
  return {
    format: 1,
    summary: parts.map(([name]) => name).join("-") || "minimal",
    architecture,
    packages: [
      ...MINIMAL,
      ...(toolchain ? TOOLCHAIN : []),
      ...(browser ? [CHROMIUM] : []),
      ...(sandbox.python ? PYTHON : []),
      ...(configurable ? ["apt"] : []),
    ],
    configurable,
  };
}
