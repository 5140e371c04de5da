// Which hosts a sandbox may reach. It does no I/O, and whatever it is not sure of is denied.
import { coversHost, HOST_MACHINE, type HostRule, isAddress, normaliseHost, parseHostRule } from "../base/host-rule.js";
import type { NetworkConfig } from "../model/config.js";
import type { Phase } from "../model/names.js";
import { portOf } from "../registry/npmrc/transport.js";

/** report-schema.ts says what the codes are. */
export type Refusal = { reason: string; code?: string };

export function malformed(reason: string): Refusal {
  return { reason, code: "malformed" };
}

export type Verdict = { allowed: true; mayBePrivate: boolean } | ({ allowed: false } & Refusal);

/** Hosts are normalised. */
export interface Policy {
  /** With no port: whether any port of the host is open. */
  judge(host: string, port: number | null, phase: Phase): Verdict;
  /** The ports on which a connection to this host is worth seeing. */
  portsOf(host: string): number[];
  allowsAnything: boolean;
  listsAddress: boolean;
}

export const WEB_PORTS = [80, 443];
const DENY = "sandbox.network.deny";

export function createPolicy(network: NetworkConfig, registries: URL[], offline = false): Policy {
  const [allow, installAllow, allowPrivate] = [
    parseAll(network.allow),
    parseAll(network.installAllow),
    parseAll(network.allowPrivate),
  ];
  const deny = parseAll(network.deny);
  const everyAllow = [...allow, ...installAllow];
  const refuse = (reason: string, code?: string): Verdict => ({ allowed: false, reason, ...(code && { code }) });

  function judgePort(host: string, port: number, phase: Phase): Verdict {
    if (deny.length < network.deny.length) return refuse("a rule in sandbox.network.deny cannot be read", DENY);
    const onPort = (rule: HostRule): boolean => coversHost(rule, host) && (rule.port ?? port) === port;
    const opening = (phase === "test" ? allow : everyAllow).filter((rule) => opens(rule, host, port));
    const denying = deny.filter(onPort);
    if (denying.length > 0 && closest(denying) >= closest(opening))
      return refuse("it is in sandbox.network.deny", DENY);
    if (opening.length === 0) return refuse(whyClosed(host, port));
    if (!network.allowRegistryTunnel && registries.some((registry) => isRegistry(registry, host, port))) {
      return refuse(
        "it is a registry, which takes sandbox.network.allowRegistryTunnel",
        "sandbox.network.allowRegistryTunnel",
      );
    }
    if (offline && !isHostMachine(host)) return refuse("pkgtest runs with --offline", "offline");
    return { allowed: true, mayBePrivate: isAddress(host) || host === HOST_MACHINE || allowPrivate.some(onPort) };
  }

  function whyClosed(host: string, port: number): string {
    if (installAllow.some((rule) => opens(rule, host, port))) return "it is allowed only during the install";
    if (host === HOST_MACHINE) return `the host machine is open only on ports listed as ${HOST_MACHINE}:<port>`;
    if (isAddress(host)) return "an address must be listed itself in sandbox.network.allow";
    if (everyAllow.some((rule) => coversHost(rule, host))) return `no rule opens port ${port}`;
    return "it is not in sandbox.network.allow";
  }

  function portsOf(host: string): number[] {
    const named = [...everyAllow, ...deny].flatMap((rule) => (coversHost(rule, host) && rule.port) || []);
    return [...new Set([...WEB_PORTS, ...named])];
  }

  return {
    judge(host, port, phase) {
      if (port !== null) return judgePort(host, port, phase);
      // Where all are closed, the last is the one that a rule names, and has the most telling reason.
      const verdicts = portsOf(host).map((each) => judgePort(host, each, phase));
      return verdicts.reduce((found, verdict) => (found.allowed ? found : verdict));
    },
    portsOf,
    allowsAnything: everyAllow.length > 0,
    listsAddress: everyAllow.some(({ host }) => isAddress(host)),
  };
}

function parseAll(rules: string[]): HostRule[] {
  return rules.flatMap((text) => parseHostRule(text) ?? []);
}

function opens(rule: HostRule, host: string, port: number): boolean {
  if (host === HOST_MACHINE) return rule.kind === "exact" && rule.host === host && rule.port === port;
  return coversHost(rule, host) && (rule.port === undefined ? WEB_PORTS.includes(port) : rule.port === port);
}

/** How closely the best of these rules names the host: a name beats a wildcard, and a longer wildcard a shorter. */
function closest(rules: HostRule[]): number {
  return Math.max(-1, ...rules.map(({ kind, host }) => (kind === "exact" ? 1000 : host.length)));
}

/** The host machine has many names and serves more than the registry, so there the port decides. */
function isRegistry(registry: URL, host: string, port: number): boolean {
  const registryHost = normaliseHost(registry.hostname) ?? "";
  if (isHostMachine(registryHost)) return isHostMachine(host) && port === portOf(registry);
  return registryHost === host;
}

function isHostMachine(host: string): boolean {
  if (isAddress(host)) return /^(127\.|0\.0\.0\.0$|::1?$)/.test(host);
  return host === HOST_MACHINE || /(^|\.)localhost$/.test(host);
}
