import type { NetworkConfig } from "../model/config.js";
import type { ImageSource } from "../model/names.js";

const PUBLIC_NAME = /^([a-z\d-]+\.)+(?!internal$)[a-z][a-z\d-]*$/;
const ANY_HOST = /^[a-z\d.-]+$/;

/**
 * Lets set-up reach the mirrors that an image's system package manager names. Under the npm source they are the host's
 * own, and may be on its network. A pulled image can name anything, so it gets plain public names only.
 */
export function withMirrors(network: NetworkConfig, urls: string[], source: ImageSource): NetworkConfig {
  const hosts = urls.flatMap((text) => {
    const url = URL.canParse(text) ? new URL(text) : undefined;
    if (source === "npm") return url && ANY_HOST.test(url.hostname) ? [url.host] : [];
    return url && url.port === "" && PUBLIC_NAME.test(url.hostname) ? [url.hostname] : [];
  });
  const rules = [...new Set(hosts)];
  return {
    ...network,
    installAllow: [...network.installAllow, ...rules],
    allowPrivate: [...network.allowPrivate, ...(source === "npm" ? rules : [])],
  };
}
