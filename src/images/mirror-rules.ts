import type { Environment } from "../base/environment.js";
import type { NetworkConfig } from "../model/config.js";

const PUBLIC_NAME = /^([a-z\d-]+\.)+(?!internal$)[a-z][a-z\d-]*$/;
const ANY_HOST = /^[a-z\d.-]+(:\d+)?$/;

/**
 * Lets set-up reach the mirrors that an image's system package manager names. An image can name anything, so it gets
 * plain public names only, but for those in `own`: the host's own mirrors may be on its network.
 */
export function withMirrors(network: NetworkConfig, named: string[], own: string[]): NetworkConfig {
  const ownHosts = hostsOf(own).filter((host) => ANY_HOST.test(host));
  const rules = hostsOf(named).filter((host) => ownHosts.includes(host) || PUBLIC_NAME.test(host));
  return {
    ...network,
    installAllow: [...network.installAllow, ...rules],
    allowPrivate: [...network.allowPrivate, ...rules.filter((host) => ownHosts.includes(host))],
  };
}

/** The mirrors of the host's apt, if it has one. */
export async function hostMirrors(environment: Environment): Promise<string[]> {
  const { readHostApt } = await import("./debian/host-apt.js");
  const apt = await readHostApt(environment).catch(() => undefined);
  return apt?.sources.map(({ uri }) => uri) ?? [];
}

function hostsOf(urls: string[]): string[] {
  return [...new Set(urls.filter((url) => URL.canParse(url)).map((url) => new URL(url).host))];
}
