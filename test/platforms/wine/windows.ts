// Runs programs in the Wine prefix that scripts/platforms/wine has made.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import { onTestFinished } from "vitest";
import { folderWith, writeFiles } from "../../support/cli.js";
import { openServices } from "../../support/engines.js";

const { WINEPREFIX = "", DOCKER_HOST = "" } = process.env;
if (!WINEPREFIX) throw new Error("Start these tests with: scripts/test-platforms wine");

export const NODE = "C:\\Program Files\\nodejs\\node.exe";
export const CLI = "C:\\Program Files\\nodejs\\node_modules\\pkgtest-sandbox\\dist\\pkgtest.js";
const SETTINGS = "C:\\settings";
const variables = {};

/** Where Linux sees a Windows path. */
export function onLinux(file) {
  const [, drive, rest] = /^(?:([a-z]):|\\)\\(.*)$/i.exec(file);
  const top = drive ? `drive_${drive.toLowerCase()}` : "dosdevices/unc";
  return path.join(WINEPREFIX, top, rest.replaceAll("\\", "/"));
}

/** A Windows folder with these files, removed when the test ends. */
export function windowsFolder(folder, files = {}) {
  const remove = () => fs.rmSync(onLinux(folder), { recursive: true, force: true });
  remove();
  onTestFinished(remove);
  fs.mkdirSync(onLinux(folder), { recursive: true });
  writeFiles(onLinux(folder), files);
  return folder;
}

/** Gives Windows this machine's engine and registry, and an image of Node 24. Resolves to the function that ends that. */
export async function connectWindows() {
  if (!DOCKER_HOST.startsWith("unix://")) throw new Error("The Wine tests need an engine on a Unix socket.");
  const services = await openServices("docker");
  const image = await services.ensure({}, { node: services.newest(24) }).finally(services.close);
  writeFiles(onLinux(SETTINGS), { "pkgtest/pkgtest.yaml": { sandbox: { image: image.name } } });

  // Windows programs cannot open a Unix socket.
  const forwarder = net.createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    const engine = net.connect({ path: DOCKER_HOST.slice("unix://".length), allowHalfOpen: true });
    client.on("error", () => engine.destroy()).pipe(engine);
    engine.on("error", () => client.destroy()).pipe(client);
  });
  await once(forwarder.listen(0, "127.0.0.1"), "listening");

  const npmSetting = (key) => execFileSync("npm", ["config", "get", key], { encoding: "utf8" }).trim();
  const authorities = [npmSetting("cafile"), process.env.NODE_EXTRA_CA_CERTS].filter((file) => fs.existsSync(file));
  writeFiles(onLinux(SETTINGS), { "ca.pem": authorities.map((file) => fs.readFileSync(file, "utf8")).join("\n") });
  const inherited = Object.entries(process.env).filter(([name]) => /^(PATH|HOME|WINE\w+|\w+_proxy)$/i.test(name));
  Object.assign(variables, Object.fromEntries(inherited), {
    LANG: "C.UTF-8",
    DOCKER_HOST: `tcp://127.0.0.1:${forwarder.address().port}`,
    PKGTEST_IMAGE_SOURCE: "npm",
    XDG_CONFIG_HOME: SETTINGS,
    NODE_EXTRA_CA_CERTS: authorities.length > 0 ? `${SETTINGS}\\ca.pem` : undefined,
    npm_config_registry: npmSetting("registry"),
  });
  return () => void forwarder.close();
}

export const enginePort = () => new URL(variables.DOCKER_HOST).port;

/** Starts a Windows program. Node takes its standard streams under Wine only from files. */
export function start(folder, argv, env = {}) {
  const log = path.join(folderWith(), "log");
  const output = fs.openSync(log, "a");
  const child = spawn("wine", argv, {
    cwd: onLinux(folder),
    env: { ...variables, ...env },
    stdio: ["ignore", output, output],
  });
  fs.closeSync(output);
  const printed = () => fs.readFileSync(log, "utf8");
  const done = once(child, "close").then(([code]) => ({ code, printed: printed() }));
  onTestFinished(async () => {
    child.kill();
    await done;
  });
  return { child, printed, done };
}

/** A command as a user types it at cmd.exe. It goes by a variable, since a script is read in the old code page. */
export function type(folder, line, env = {}) {
  const script = windowsFolder("C:\\typed", { "line.cmd": "@%TYPED%\r\n" });
  return start(folder, ["cmd", "/c", `${script}\\line.cmd`], { ...env, TYPED: line }).done;
}

/** A test run, with its JSON report. */
export async function pkgtest(folder, flags = "", env = {}) {
  const file = `${windowsFolder("C:\\reports")}\\report.json`;
  const result = await type(folder, `pkgtest ${flags} --reporter json=${file}`, env);
  const saved = fs.existsSync(onLinux(file));
  const report = saved ? JSON.parse(fs.readFileSync(onLinux(file), "utf8")) : { projects: [], findings: [] };
  return { ...result, ...report, tests: report.projects.flatMap(({ tests }) => tests) };
}
