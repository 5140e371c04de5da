// Given to Node with --require, this starts a manager or TypeScript from the bytecode that the sandbox has mounted.
import fs from "node:fs";
import type vm from "node:vm";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { compileWith, DATA_FILE, INDEX_FILE, type Index, isOfManager, keyOf, resolveWith, scriptOf } from "./stored.js";

const names = fs.existsSync(SANDBOX_PATHS.bytecode) ? fs.readdirSync(SANDBOX_PATHS.bytecode) : [];
const stores = names.map((name) => ({
  index: JSON.parse(fs.readFileSync(`${SANDBOX_PATHS.bytecode}/${name}/${INDEX_FILE}`, "utf8")) as Index,
  data: fs.openSync(`${SANDBOX_PATHS.bytecode}/${name}/${DATA_FILE}`, "r"),
}));

resolveWith((question, byNode) => stores.map(({ index }) => index.resolved?.[question]).find(Boolean) ?? byNode());

compileWith((source, file) => {
  const isMounted = file.startsWith(`${SANDBOX_PATHS.mounts}/`);
  const isCompiler = file.endsWith("/typescript/lib/typescript.js");
  // The package under test is always left to Node, even where it has a file that a manager has too.
  if (!isCompiler && !isOfManager(file)) return undefined;
  if (isMounted && stores.length === 0) return undefined;
  const key = keyOf(source, file);
  const bytes = stored(key);
  if (bytes) return scriptOf(source, file, bytes);
  return isMounted ? undefined : keptInSandbox(source, file, `${SANDBOX_PATHS.managerData}/bytecode-${key}`);
});

function stored(key: string): Buffer | undefined {
  const store = stores.find(({ index }) => index.scripts?.[key]);
  const [offset = 0, length = 0] = store?.index.scripts?.[key] ?? [];
  const bytes = Buffer.allocUnsafe(length);
  return store && fs.readSync(store.data, bytes, 0, length, offset) === length ? bytes : undefined;
}

/** ts-node starts the project's TypeScript for each test, and the host has no bytecode of one that Yarn has patched. */
function keptInSandbox(source: string, file: string, kept: string): vm.Script {
  if (fs.existsSync(kept)) return scriptOf(source, file, fs.readFileSync(kept));
  const script = scriptOf(source, file);
  const draft = `${kept}-${Math.random()}`;
  try {
    fs.writeFileSync(draft, script.createCachedData());
    fs.renameSync(draft, kept);
  } catch {
    fs.rmSync(draft, { force: true });
  }
  return script;
}
