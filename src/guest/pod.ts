// What the guest does only in a pod, whose isolation and end are not the host's to arrange.
import fs from "node:fs";
import type { Http2Session } from "node:http2";
import { type PodFacts, PULSE_MS, SILENCE_MS } from "../model/link.js";

const SECRET_FOLDERS = ["/var/run/secrets", "/run/secrets"];

/** Read from the kernel. `os.networkInterfaces()` hides an interface that is down. */
export function podFacts(): PodFacts {
  const devices = fs.readFileSync("/proc/net/dev", "utf8");
  const status = fs.readFileSync("/proc/self/status", "utf8");
  return {
    interfaces: [...devices.matchAll(/^\s*([^\s:|]+):/gm)].map(([, name = ""]) => name),
    capabilities: [...status.matchAll(/^Cap(?:Inh|Prm|Eff|Bnd|Amb):\s*(\w+)/gm)].map(([, mask = ""]) => mask),
    secrets: SECRET_FOLDERS.flatMap((folder) =>
      fs.existsSync(folder) ? fs.readdirSync(folder).map((name) => `${folder}/${name}`) : [],
    ),
  };
}

/** A link that has gone silent never closes, so the guest asks for a sign of life, and ends without one. */
export function endAfterSilence(session: Http2Session): void {
  let heardAt = performance.now();
  process.stdin.on("data", () => {
    heardAt = performance.now();
  });
  setInterval(() => {
    if (performance.now() - heardAt > SILENCE_MS) process.exit(0);
    session.ping(() => {});
  }, PULSE_MS);
}
