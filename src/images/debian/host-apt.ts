// Which distribution the host's apt follows, and from which mirrors.
import { existsSync } from "node:fs";
import fs from "node:fs/promises";
import { execa } from "execa";
import type { Environment } from "../../base/environment.js";
import { SourceError } from "../source-error.js";

export interface AptSource {
  uri: string;
  suite: string;
}

export interface HostApt {
  /** Ubuntu has pip in "universe". */
  components: "main" | "main universe";
  /** The distribution's own signing keys. No other key that the host trusts is used. */
  keyring: string;
  sources: AptSource[];
}

export async function readHostApt(environment: Environment): Promise<HostApt> {
  const release = environment.platform === "linux" ? await fs.readFile("/etc/os-release", "utf8").catch(() => "") : "";
  const { distribution, codename } = releaseOf(release);
  const args = ["indextargets", "--no-release-info", "--format", "$(REPO_URI) $(RELEASE) $(COMPONENT)"];
  const targets = await execa("apt-get", args, { env: environment.variables, extendEnv: false, reject: false });
  if (targets.failed || !codename) {
    throw new SourceError(
      "The npm image source, which bubblewrap always uses, needs a Debian or Ubuntu host: it fetches its root with apt.",
      "It cannot be used on this machine.",
    );
  }
  const keyring = `/usr/share/keyrings/${distribution}-archive-keyring.gpg`;
  if (!existsSync(keyring)) {
    const name = distribution === "debian" ? "debian-archive-keyring" : "ubuntu-keyring";
    throw new SourceError(`${keyring} is missing, so packages cannot be checked.`, `Run: sudo apt-get install ${name}`);
  }
  const sources = await Promise.all(sourcesOf(targets.stdout, codename).map(withFirstMirror));
  if (sources.length === 0) {
    throw new SourceError(`apt has no source for the "main" component of ${codename}.`, "Add one under /etc/apt.");
  }
  return { components: distribution === "ubuntu" ? "main universe" : "main", keyring, sources };
}

/** A derivative, such as Mint, names the release that it is built on. */
export function releaseOf(osRelease: string): { distribution: "debian" | "ubuntu"; codename?: string } {
  const field = (name: string): string | undefined => new RegExp(`^${name}="?(\\w+)`, "m").exec(osRelease)?.[1];
  const ubuntu = field("UBUNTU_CODENAME");
  if (ubuntu) return { distribution: "ubuntu", codename: ubuntu };
  return { distribution: "debian", codename: field("DEBIAN_CODENAME") ?? field("VERSION_CODENAME") };
}

/** The release with its updates, from lines of `<uri> <suite> <component>`. */
export function sourcesOf(targets: string, codename: string): AptSource[] {
  const suites = new RegExp(`^(${codename}|(old)*stable|testing|unstable|sid)(-updates|-security|/updates)?$`);
  const all = [...new Set(targets.split("\n"))].flatMap((line) => {
    const [uri = "", suite = "", component] = line.split(" ");
    return component === "main" && suites.test(suite) && !uri.startsWith("cdrom:") ? [{ uri, suite }] : [];
  });
  // Many a vendor's repository is called "stable", so that name counts only where the release is not named.
  const named = all.filter(({ suite }) => suite.startsWith(codename));
  return named.length > 0 ? named : all;
}

/** Cloud images keep their mirrors in a file, which the sandbox would not have. */
async function withFirstMirror(source: AptSource): Promise<AptSource> {
  const list = /^mirror\+file:(.*?)\/?$/.exec(source.uri)?.[1];
  const mirror = list && /^https?:\S+/m.exec(await fs.readFile(list, "utf8").catch(() => ""))?.[0];
  return mirror ? { ...source, uri: mirror } : source;
}
