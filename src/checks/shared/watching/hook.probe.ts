// Loaded first into a watched Node process, to say which code touched a file, a host or a token. The package can undo it,
// so what is seen from outside decides, and this only explains.
import childProcess from "node:child_process";
import dns from "node:dns";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import net from "node:net";
import path from "node:path";
import { SANDBOX_PATHS } from "../../../model/sandbox-paths.js";
import { NOTES_FILE, type Note } from "./notes.js";

const FILE_METHODS =
  "open readFile createReadStream copyFile cp writeFile appendFile createWriteStream rename symlink link rm unlink truncate chmod";
const TOKEN =
  /^(NPM_TOKEN|NODE_AUTH_TOKEN|(GH|GITHUB|GITLAB|CI_JOB)_TOKEN|AWS_(SECRET_ACCESS_KEY|SESSION_TOKEN)|ACTIONS_(RUNTIME|ID_TOKEN_REQUEST)_TOKEN)$/;
const MOST_NOTES = 300;

const { writeSync, readFileSync } = fs;
const { stringify } = JSON;
const notes = fs.openSync(NOTES_FILE, "a");
const told = new Set<string>();

function tell(type: Extract<Note, { type: string }>["type"], target: string): void {
  if (told.size >= MOST_NOTES || told.size === told.add(`${type} ${target}`).size) return;
  const frames = callers().map((site) => `${site.getFileName()}:${site.getLineNumber()}`);
  writeSync(notes, `${stringify({ type, target: target.slice(0, 300), frames } satisfies Note)}\n`);
}

/** The frames in packages, up to the module that is being loaded. */
function callers(): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Object.assign(Error, { prepareStackTrace: (_: Error, sites: NodeJS.CallSite[]) => sites, stackTraceLimit: 40 });
  const sites = new Error().stack as unknown as NodeJS.CallSite[];
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  const isInPackage = (site: NodeJS.CallSite): boolean => String(site.getFileName()).includes("/node_modules/");
  const from = sites.slice(sites.some(isInPackage) ? sites.findIndex(isInPackage) : sites.length);
  const loader = from.findIndex((site) => String(site.getFileName()).startsWith("node:internal/modules/"));
  return from.slice(0, loader < 0 ? undefined : loader).filter(isInPackage);
}

function before(owner: object, names: string[], look: (args: unknown[]) => void): void {
  for (const name of names.filter((each) => typeof Reflect.get(owner, each) === "function")) {
    const apply = (method: () => unknown, self: unknown, args: unknown[]): unknown => {
      try {
        look(args);
      } catch {
        // Node says what is wrong with the arguments.
      }
      return Reflect.apply(method, self, args);
    };
    Reflect.set(owner, name, new Proxy(Reflect.get(owner, name), { apply }));
  }
}

for (const owner of [fs, fs.promises]) {
  before(
    owner,
    FILE_METHODS.split(" ").flatMap((name) => [name, `${name}Sync`]),
    (args) => {
      for (const each of args.slice(0, 2)) {
        const file =
          each instanceof URL
            ? each.pathname
            : typeof each === "string" && each.length < 4096
              ? path.resolve(each)
              : "";
        if (file.startsWith(`${SANDBOX_PATHS.scratch}/`) && !/^\/[^/]+\/(project|manager)\//.test(file))
          tell("file", file);
      }
    },
  );
}

const commandLine = (words: unknown[]): string => words.join(" ").replace(/^\S*\bsh -c /, "");
before(childProcess.ChildProcess.prototype, ["spawn"], ([options]) =>
  tell("program", commandLine(Object(options).args)),
);
before(childProcess, ["spawnSync", "execSync", "execFileSync"], ([file, args]) =>
  tell("program", commandLine([file, ...(Array.isArray(args) ? args : [])])),
);

for (const owner of [dns, dns.promises])
  before(owner, ["lookup", "resolve", "resolve4", "resolve6", "resolveTxt"], ([name]) => tell("host", String(name)));
before(net.Socket.prototype, ["connect"], (args) => {
  const [first, second] = args.flat();
  const host = Object(first).host ?? second;
  if (typeof host === "string") tell("host", host);
});
// It connects later, when its caller is no longer on the stack.
before(globalThis, ["fetch"], ([request]) => tell("host", new URL(Object(request).url ?? request).hostname));

/** The files that have listed every variable, as `{ ...process.env }` does. */
const listing = new Set<unknown>();
process.env = new Proxy(process.env, {
  ownKeys(variables) {
    listing.add(callers()[0]?.getFileName());
    return Reflect.ownKeys(variables);
  },
  set: (variables, name, value) => Reflect.set(variables, name, value),
  get(variables, name) {
    if (typeof name === "string" && TOKEN.test(name) && isReadByName(name)) tell("variable", name);
    return Reflect.get(variables, name);
  },
});

function isReadByName(name: string): boolean {
  const [site] = callers();
  if (!site || !listing.has(site.getFileName())) return site !== undefined;
  try {
    const file = String(site.getFileName());
    const line = readFileSync(file.startsWith("file:") ? new URL(file) : file, "utf8").split("\n")[
      Number(site.getLineNumber()) - 1
    ];
    const column = Number(site.getColumnNumber());
    return line?.slice(Math.max(0, column - 40), column + 60).includes(name) ?? false;
  } catch {
    return false;
  }
}

syncBuiltinESMExports();
