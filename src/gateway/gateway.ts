import type { Duplex } from "node:stream";
import type { Environment } from "../base/environment.js";
import type { Limits, NetworkConfig } from "../model/config.js";
import type { NetworkAttempt, Trouble } from "../model/report.js";
import type { RegistryClient } from "../registry/client.js";
import { type Dialler, systemDialler } from "../registry/http/dial.js";
import type { Decoy } from "./decoys.js";
import { createEgress } from "./egress.js";
import { createGuard } from "./guard.js";
import { guestSettings } from "./guest-settings.js";
import { createMirror } from "./mirror.js";
import { createContentFinder } from "./mirror-content.js";
import { createMirrorRecord } from "./mirror-record.js";
import { createPolicy } from "./policy.js";
import { createRouter } from "./route.js";
import type { GatewaySession } from "./session.js";

export interface GatewayOptions {
  registry: RegistryClient;
  environment: Environment;
  dialler?: Dialler;
}

export interface SessionOptions {
  network: NetworkConfig;
  limits: Limits;
  decoys: Decoy[];
}

export interface Gateway {
  /** A session starts in the install phase. */
  open(options: SessionOptions): GatewaySession;
  close(): void;
}

/** Managers open dozens of connections to a registry, so a low limit on the others must not break the install. */
const LEAST_MIRROR_CONNECTIONS = 256;

export function createGateway(options: GatewayOptions): Gateway {
  const sessions = new Set<GatewaySession>();
  return {
    open(sessionOptions) {
      const session = openSession(options, sessionOptions, () => sessions.delete(session));
      sessions.add(session);
      return session;
    },
    close() {
      for (const session of sessions) session.close();
    },
  };
}

function openSession(
  { registry, environment, dialler = systemDialler }: GatewayOptions,
  { network, limits, decoys }: SessionOptions,
  onClose: () => void,
): GatewaySession {
  const { transport } = registry;
  const policy = createPolicy(network, registry.urls, registry.offline);
  const guard = createGuard(policy, limits, decoys);
  const record = createMirrorRecord(registry, limits);
  const mirror = createMirror(createContentFinder(registry, record), guard, record);
  const egress = createEgress({ guard, transport, router: createRouter(transport, dialler) });
  const toMirror = { open: new Set<Duplex>(), most: Math.max(limits.connections, LEAST_MIRROR_CONNECTIONS) };
  const toOthers = { open: new Set<Duplex>(), most: limits.connections };
  let isClosed = false;

  return {
    lookup: guard.lookup,
    accept(target, stream) {
      stream.on("error", () => {});
      if (isClosed || stream.destroyed) return void stream.destroy();
      const { open, most } = target.kind === "registry" ? toMirror : toOthers;
      if (open.size >= most) {
        guard.hit("connections");
        if (target.kind === "host")
          guard
            .admit(target.name, target.port, stream)
            .overrule({ reason: "it is over sandbox.limits.connections", code: "sandbox.limits.connections" });
        return void stream.destroy();
      }
      open.add(stream.on("close", () => open.delete(stream)));
      if (target.kind === "host") egress.toHost(target.name, target.port, stream);
      else if (target.kind === "proxy") egress.toProxy(stream);
      else mirror(stream);
    },
    enter: guard.enter,
    guestSettings: () => guestSettings(policy, transport, environment),
    attempts: guard.attempts,
    secretAccess: guard.secretAccess,
    takeLimitHit: guard.takeLimitHit,
    served: record.served,
    metadata: record.metadata,
    trouble: (status) => record.trouble(status) ?? offlineTrouble(guard.attempts()),
    close() {
      isClosed = true;
      for (const stream of [...toMirror.open, ...toOthers.open]) stream.destroy();
      onClose();
    },
  };
}

function offlineTrouble(attempts: NetworkAttempt[]): Trouble | undefined {
  const host = attempts.find(({ code }) => code === "offline")?.host;
  if (!host) return undefined;
  return { message: `${host} is allowed, but --offline keeps the sandbox from it.`, hint: "Leave out --offline." };
}
