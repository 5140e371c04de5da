// Fetches packages with the host's apt, in a folder of our own: it needs no root and changes nothing on the host.
import fs from "node:fs/promises";
import path from "node:path";
import { execa } from "execa";
import type { Environment } from "../../base/environment.js";
import type { Architecture } from "../../model/names.js";
import { SourceError } from "../source-error.js";
import type { AptSource, HostApt } from "./host-apt.js";

export interface Download {
  apt: HostApt;
  packages: string[];
  architecture: Architecture;
  /** An empty folder to work in. */
  folder: string;
  environment: Environment;
  signal: AbortSignal;
  progress(detail: string): void;
}

/** The packages with all that they depend on, and the sources that proved to be the distribution's. */
export async function downloadPackages(download: Download): Promise<{ debs: string[]; sources: AptSource[] }> {
  const { apt, folder, environment, signal, progress } = download;
  const inside = (name: string): string => path.join(folder, name);
  for (const name of ["lists/partial", "archives/partial", "empty"]) await fs.mkdir(inside(name), { recursive: true });
  const lines = apt.sources.map(
    ({ uri, suite }) => `deb [signed-by=${apt.keyring}] ${uri} ${suite} ${apt.components}\n`,
  );
  await fs.writeFile(inside("sources.list"), lines.join(""));
  await fs.writeFile(inside("status"), "");
  await fs.writeFile(inside("apt.conf"), await settings(download));

  const run = (...args: string[]) =>
    execa("apt-get", ["-q", ...args], {
      env: { ...environment.variables, APT_CONFIG: inside("apt.conf"), LC_ALL: "C" },
      extendEnv: false,
      stdin: "ignore",
      cancelSignal: signal,
      reject: false,
    });
  progress("reading package lists");
  // This fails for a source that the distribution did not sign, and leaves it out. The next step tells if that matters.
  const update = await run("update");
  progress("downloading packages");
  const install = await run("install", "--yes", "--download-only", ...download.packages);
  signal.throwIfAborted();
  if (install.failed) {
    const said = `${update.stderr}\n${install.stderr}`.trim().split("\n").slice(0, 8).join("\n");
    throw new SourceError(
      `apt could not fetch the packages for the image's root:\n${said.replace(/\/\/[^/\s]+@/g, "//")}`,
      "Check that `apt-get update` works on this machine.",
    );
  }
  const verified = (await run("indextargets", "--format", "$(REPO_URI) $(RELEASE)")).stdout.split("\n");
  const debs = (await fs.readdir(inside("archives"))).filter((name) => name.endsWith(".deb")).sort();
  return {
    debs: debs.map((name) => inside(`archives/${name}`)),
    sources: [...new Set(verified)].map((line) => {
      const [uri = "", suite = ""] = line.split(" ");
      return { uri: uri.replace(/\/\/[^/]+@/, "//"), suite };
    }),
  };
}

/** Of the host's own settings only those for reaching a mirror are kept: its hooks and pins are not for our root. */
async function settings({ folder, architecture, environment }: Download): Promise<string> {
  const dump = await execa("apt-config", ["dump"], { env: environment.variables, extendEnv: false });
  const kept = dump.stdout.split("\n").filter((line) => /^Acquire::(https?::|Check-(Valid-Until|Date) )/i.test(line));
  const debianArchitecture = architecture === "x64" ? "amd64" : "arm64";
  const ours = {
    "Dir::Etc::Main": `${folder}/status`,
    "Dir::Etc::Parts": `${folder}/empty`,
    "Dir::Etc::SourceList": `${folder}/sources.list`,
    "Dir::Etc::SourceParts": `${folder}/empty`,
    "Dir::Etc::Preferences": `${folder}/status`,
    "Dir::Etc::PreferencesParts": `${folder}/empty`,
    "Dir::State": folder,
    "Dir::State::Status": `${folder}/status`,
    "Dir::Cache": folder,
    "Dir::Log": folder,
    "APT::Architecture": debianArchitecture,
    "APT::Architectures": debianArchitecture,
    "APT::Install-Recommends": "false",
    "Acquire::Languages": "none",
    "Acquire::Retries": "3",
    "Debug::NoLocking": "true",
  };
  return [...kept, ...Object.entries(ours).map(([key, value]) => `${key} "${value}";`), ""].join("\n");
}
