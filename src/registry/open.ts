import { setMaxListeners } from "node:events";
import { memoize } from "../base/memoize.js";
import type { MetadataForm, RegistryClient } from "./client.js";
import type { Dialler } from "./http/dial.js";
import type { Download } from "./http/download.js";
import { type MetadataFile, withMetadataFile } from "./metadata/file.js";
import { type Origin, readVersion, readVersionList } from "./metadata/read.js";
import { createMetadataStore, MAX_AGE_MS, SIGNING_KEYS } from "./metadata/store.js";
import { type NpmConfigOptions, readNpmConfig } from "./npmrc/npm-config.js";
import type { PublishedVersion } from "./registry.js";
import { createTarballStore } from "./tarballs.js";

export type { RegistryClient } from "./client.js";

export interface RegistryOptions extends NpmConfigOptions {
  offline: boolean;
  signal: AbortSignal;
  dialler?: Dialler;
}

export async function openRegistry(options: RegistryOptions): Promise<RegistryClient> {
  const { environment, offline } = options;
  const config = await readNpmConfig(options);
  const closing = new AbortController();
  const signal = AbortSignal.any([options.signal, closing.signal]);
  setMaxListeners(0, signal);

  // A run that needs only the cache never loads the HTTP client.
  let downloader: Promise<Download> | undefined;
  const download: Download = async (request, take) => {
    downloader ??= import("./http/download.js").then((http) => http.createDownloader(config, { ...options, signal }));
    return (await downloader)(request, take);
  };
  const upstream = { config, cacheFolder: environment.cacheFolder, offline, download };
  const metadata = createMetadataStore(upstream);

  async function read<Result>(
    name: string,
    maxAgeMs: number,
    use: (file: MetadataFile, origin: Origin) => Result,
    form: MetadataForm = "install",
  ): Promise<Result | undefined> {
    const origin = { name, registry: config.registryFor(name) };
    return withMetadataFile(await metadata.open(name, form, maxAgeMs), (file) => use(file, origin));
  }

  const findVersion = (name: string, wanted: string, form: MetadataForm): Promise<ReturnType<typeof readVersion>> =>
    read(name, MAX_AGE_MS.now, (file, origin) => readVersion(file, origin, wanted), form);

  const tarball = createTarballStore(
    upstream,
    async (name, version) => (await findVersion(name, version, "install"))?.url,
  );

  return {
    offline,
    transport: config.transport,
    urls: config.urls,
    tarball,
    projectSource: config.projectSource,

    versions: (name, { fresh } = {}) => read(name, fresh ? MAX_AGE_MS.now : MAX_AGE_MS.tools, readVersionList),
    async mirrored(name, form) {
      const file = await metadata.open(name, form, MAX_AGE_MS.now);
      return file && { body: file.stream(), bytes: file.bodyBytes, etag: `"${file.checksum}"` };
    },
    checksumOf: async (name) => (await read(name, MAX_AGE_MS.now, (file) => `"${file.checksum}"`)) ?? null,
    mirroredVersion: async (name, wanted, form) => (await findVersion(name, wanted, form))?.version,
    signingKeys: () => read(SIGNING_KEYS, MAX_AGE_MS.tools, (file) => file.read(0, file.bodyBytes)),
    packagesIn: memoize(
      ({ name, version }: PublishedVersion) => `${name}@${version}`,
      async (version) => {
        const { packagesInTarball } = await import("./tarball-packages.js");
        return packagesInTarball(await tarball(version), version);
      },
    ),
    secrets: () => config.secrets,
    close: async () => closing.abort(),
  };
}
