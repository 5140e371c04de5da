// Loads a bundle for browsers in a real one.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { text } from "node:stream/consumers";
import { homeOf, oneByOne } from "./attempts.js";
import type { Bench, Consumer, Outcome } from "./consumer.js";
import { bundle } from "./esbuild.js";

const PROGRAMS = ["chromium-headless-shell", "chromium", "chromium-browser"];
const START_MS = 60_000;
const FLAGS = [
  "--headless",
  // The container is the sandbox, and allows no other inside it.
  "--no-sandbox",
  "--no-zygote",
  "--disable-gpu",
  "--disable-dev-shm-usage",
  "--no-first-run",
  "--no-proxy-server",
  "--disable-background-networking",
  "--disable-component-update",
  // What Chromium looks up of its own accord must not be held against the package.
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  // Without it, a headless browser ends once the page has loaded.
  "--remote-debugging-port=0",
];
const PAGE = `<!doctype html><body><script type="module">
const { fetch } = globalThis;
const tell = (body) => fetch("/done", { method: "POST", body });
import("/bundle.js").then(() => tell(""), (error) => tell(String(error?.stack ?? error) || "It threw."));
</script>`;

export const chromium: Consumer = {
  name: "chromium",
  title: "Chromium",
  conditions: ["browser", "module", "import"],
  needsBundle: true,
  readsPnp: true,
  isUnlikeNode: true,
  tryEach: oneByOne(async (specifiers, bench) => {
    const { bundle: code, ...built } = await bundle(specifiers, bench, {});
    return code ? { ...built, ...(await load(code, bench)) } : built;
  }),
};

export function chromiumProgram(): string | undefined {
  const folders = (process.env.PATH ?? "").split(":").filter((folder) => !folder.startsWith("/sandbox"));
  return PROGRAMS.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(fs.existsSync);
}

async function load(code: string | Uint8Array, bench: Bench): Promise<Outcome> {
  const program = chromiumProgram();
  if (!program) throw new Error("The image has no Chromium.");
  const server = http.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  const profile = `--user-data-dir=${fs.mkdtempSync(path.join(bench.folder, "profile-"))}`;
  const env = { ...process.env, ...homeOf(bench) };
  const browser = spawn(program, [...FLAGS, profile, address], {
    env,
    stdio: ["ignore", "ignore", "pipe"],
    detached: true,
  });
  try {
    const error = await answerOf(server, browser, code, bench.timeoutMs);
    return error ? { error: error.replaceAll(address, "") } : {};
  } finally {
    if (browser.pid && browser.exitCode === null) process.kill(-browser.pid, "SIGKILL");
    server.close();
  }
}

/** What the page reports: nothing if the bundle loaded. It rejects if the browser never asks for the page. */
function answerOf(
  server: http.Server,
  browser: ChildProcess,
  code: string | Uint8Array,
  timeoutMs: number,
): Promise<string> {
  let timer: NodeJS.Timeout;
  let printed = "";
  return new Promise<string>((resolve, reject) => {
    const fail = (): void => reject(new Error(`Chromium did not start. ${printed}`));
    timer = setTimeout(fail, START_MS);
    browser.on("error", reject).on("exit", fail);
    browser.stderr?.on("data", (chunk) => {
      printed = `${printed}${chunk}`.slice(-600);
    });
    server.on("request", async (request, response) => {
      if (request.url === "/done") resolve(await text(request));
      if (request.url === "/") {
        clearTimeout(timer);
        timer = setTimeout(resolve, timeoutMs, `It had not loaded after ${timeoutMs} ms.`);
      }
      const [type, body] = request.url === "/bundle.js" ? ["text/javascript", code] : ["text/html", PAGE];
      response.writeHead(200, { "content-type": `${type}; charset=utf-8`, connection: "close" }).end(body);
    });
  }).finally(() => clearTimeout(timer));
}
