import type { Gateway, SessionOptions } from "../gateway/gateway.js";
import type { GatewaySession } from "../gateway/session.js";
import { connectSandbox } from "../sandbox/connect.js";
import type { Container } from "../sandbox/engines/engine.js";
import type { Sandbox } from "../sandbox/sandbox.js";

export interface ServedSandbox {
  sandbox: Sandbox;
  session: GatewaySession;
  /** Ends the session, and leaves the container to the caller. */
  release(): void;
  /** Also starts removing the container. The engine's `close` waits for that. */
  close(): void;
}

/** Connects a container to the gateway. It is removed if that fails, or once the signal aborts. */
export async function serveSandbox(
  container: Container,
  gateway: Gateway,
  options: SessionOptions,
  signal: AbortSignal,
): Promise<ServedSandbox> {
  const session = gateway.open(options);
  let sandbox: Sandbox | undefined;
  const release = (): void => {
    signal.removeEventListener("abort", close);
    session.close();
  };
  const close = (): void => {
    release();
    void (sandbox ? sandbox.close() : container.remove());
  };
  signal.addEventListener("abort", close);
  try {
    signal.throwIfAborted();
    sandbox = await connectSandbox(container, session, options.limits);
    return { sandbox, session, release, close };
  } catch (error) {
    close();
    throw error;
  }
}
