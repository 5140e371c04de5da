import type { Readable } from "node:stream";
import type { Audit, InstalledPackage } from "../model/report.js";
import type { Transport } from "./npmrc/transport.js";
import type { PublishedVersion, Registry } from "./registry.js";

/** `install` has the fields that package managers read, and `full` all that the registry sent. */
export type MetadataForm = "install" | "full";

export type TarballPackage = InstalledPackage & Pick<Audit["installScripts"][number], "scripts">;

/** A registry with what the gateway needs to mirror it. */
export interface RegistryClient extends Registry {
  readonly offline: boolean;
  /** The proxy and the certificate authorities, which allowed hosts are reached with too. */
  readonly transport: Transport;
  /** Every configured registry, and npm's default one. */
  readonly urls: URL[];
  /** A package's metadata as JSON whose tarballs are at the mirror. The caller ends the stream. */
  mirrored(name: string, form: MetadataForm): Promise<{ body: Readable; bytes: number; etag: string } | undefined>;
  /** The `etag` that `mirrored` would give an install, or null for no such package. */
  checksumOf(name: string): Promise<string | null>;
  /** One version, by number or tag, with its tarball at the mirror. */
  mirroredVersion(name: string, versionOrTag: string, form: MetadataForm): Promise<PublishedVersion | undefined>;
  /** The default registry's signing keys, as it sent them. */
  signingKeys(): Promise<Buffer | undefined>;
  /**
   * The package in a tarball and those bundled with it, less any that cannot be installed on Linux. Rejects for a
   * tarball that is past a limit.
   */
  packagesIn(version: PublishedVersion): Promise<TarballPackage[]>;
  /** Credentials, to mask. */
  secrets(): string[];
  close(): Promise<void>;
}
