// A program that starts one sandbox and then waits to be killed. Its arguments: engine, its config, image, a word to know it by.
import { readEnvironment } from "../../src/base/environment.js";
import { DEFAULTS } from "../../src/config/defaults.js";
import { connectSandbox } from "../../src/sandbox/connect.js";
import { openEngine } from "../../src/sandbox/engines/open.js";

const [choice, config, image, marker] = process.argv.slice(2);
const { limits } = DEFAULTS.sandbox;
const environment = readEnvironment();
const engine = await openEngine({ choice, config: JSON.parse(config), environment, emit() {} });
const container = await engine.start({ image, runId: marker, mounts: [], limits });
const sandbox = await connectSandbox(container, { lookup() {}, accept() {} }, limits);
const argv = ["sh", "-c", `trap '' TERM HUP; echo ready; sleep 600; echo inside-${marker}`];
await sandbox.exec({ argv, cwd: "/", env: {}, path: [], onOutput: (chunk) => process.stdout.write(chunk) });
