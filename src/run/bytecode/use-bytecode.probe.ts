// Given to Node with --require, this starts a manager or TypeScript from the bytecode that the sandbox has mounted.
import fs from "node:fs";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { compileWith, DATA_FILE, hashOf, INDEX_FILE, type Index, scriptOf } from "./stored.js";

const names = fs.existsSync(SANDBOX_PATHS.bytecode) ? fs.readdirSync(SANDBOX_PATHS.bytecode) : [];
const stores = names.map((name) => ({
  index: JSON.parse(fs.readFileSync(`${SANDBOX_PATHS.bytecode}/${name}/${INDEX_FILE}`, "utf8")) as Index,
  data: fs.openSync(`${SANDBOX_PATHS.bytecode}/${name}/${DATA_FILE}`, "r"),
}));

if (stores.length > 0) {
  compileWith((source, file) => {
    // The package under test is always left to Node, even where it has a file that a manager has too.
    if (!file.startsWith(`${SANDBOX_PATHS.tools}/`) && !file.endsWith("/typescript/lib/typescript.js"))
      return undefined;
    const hash = hashOf(source);
    const store = stores.find(({ index }) => index[hash]);
    const [offset = 0, length = 0] = store?.index[hash] ?? [];
    const bytes = Buffer.allocUnsafe(length);
    const isRead = store && fs.readSync(store.data, bytes, 0, length, offset) === length;
    return isRead ? scriptOf(source, file, bytes) : undefined;
  });
}
