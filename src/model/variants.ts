// The extra projects of the built-in checks. Each is a copy of another project, installed in one other way.
import { dependenciesOf, lowerableOf, optionalPeersOf } from "./dependencies.js";
import { installScriptsOf } from "./install-scripts.js";
import type { ManagerName } from "./names.js";
import type { Manifest } from "./package.js";

export const VARIANT_NAMES = ["no-scripts", "no-optional-peers", "lowest-versions"] as const;
export type VariantName = (typeof VARIANT_NAMES)[number];

export interface Variant {
  /** After the manager's name: "npm without install scripts". */
  title: string;
  /** In a row of the grid: "no scripts". */
  label: string;
  /** How its install differs. */
  install: { installScripts?: false; optionalPeers?: false };
  /** The one suite that it runs, and no other project does. It is dropped if that has no tests. */
  suite?: string;
  /** The managers whose projects it cannot be a copy of. */
  notWith?: ManagerName[];
  /** Whether it may show something about this package, as far as is known before an install. */
  mayMatter(subject: { manifest: Manifest; hasBindingGyp: boolean }, entry: { installScripts?: boolean }): boolean;
  /** Whether it does, once it or the project that it copies is installed. It is dropped if not. */
  matters?(audit: { installScripts: unknown[] }): boolean;
  /** The same in words. */
  onlyIf?: string;
}

export const VARIANTS: Record<VariantName, Variant> = {
  // Most managers now block install scripts.
  "no-scripts": {
    title: "without install scripts",
    label: "no scripts",
    install: { installScripts: false },
    mayMatter: ({ manifest, hasBindingGyp }, entry) =>
      entry.installScripts === undefined &&
      dependenciesOf(manifest).length + Object.keys(installScriptsOf(manifest, hasBindingGyp)).length > 0,
    matters: ({ installScripts }) => installScripts.length > 0,
    onlyIf: "if there are install scripts",
  },
  "no-optional-peers": {
    title: "without optional peers",
    label: "no optional peers",
    install: { optionalPeers: false },
    mayMatter: ({ manifest }) => optionalPeersOf(manifest).length > 0,
  },
  "lowest-versions": {
    title: "with the lowest versions",
    label: "lowest versions",
    // They are often large, and its suite adds those that the code imports.
    install: { optionalPeers: false },
    suite: "lowest-versions",
    // It gives each range its newest version, whatever else the project has.
    notWith: ["yarn-berry"],
    mayMatter: ({ manifest }) => lowerableOf(manifest).length > 0,
    onlyIf: "if a range admits an older version",
  },
};

export function variantId(copiedId: string, variant: VariantName): string {
  return `${copiedId}-${variant}`;
}

/** The id of the project that a variant copies. */
export function copiedIdOf({ id, variant }: { id: string; variant?: VariantName }): string | undefined {
  return variant && id.slice(0, -variantId("", variant).length);
}

export function wantsOptionalPeers({ variant }: { variant?: VariantName }): boolean {
  return (variant && VARIANTS[variant].install.optionalPeers) ?? true;
}

export function isNeedless({ variant }: { variant?: VariantName }, audit: { installScripts: unknown[] }): boolean {
  return variant !== undefined && VARIANTS[variant].matters?.(audit) === false;
}
