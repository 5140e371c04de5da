// Reads what could not be found, from the words of Node's two loaders, PnP's hooks and Bun.
import { posix } from "node:path";
import { packageNameOf } from "../model/dependencies.js";
import { type Crash, isMachinery, type Place, placeOf } from "./crash.js";

export type Unresolved = { importer?: Place } & (
  | { type: "package"; name: string; specifier: string; isPeer: boolean }
  | { type: "file"; place: Place; by: "import" | "require" | "fs" }
);

export function unresolvedIn({ text, place }: Crash): Unresolved | undefined {
  const named =
    /(?:imported from|' from) '?((?:file:\/\/)?\/[^\n']+)/.exec(text) ??
    /^Require stack:\n- (.+)/m.exec(text) ??
    /^Required by: .*?(?:\(via )?(\/(?:sandbox|pkgtest)\/[^\n)]*)\)?$/m.exec(text);
  const found = placeOf(named?.[1]);
  const importer = found && !isMachinery(found) ? found : undefined;

  const refused = /tried to access (\S+?)(,| \(a peer dependency\)|\. While this module)/.exec(text);
  if (refused?.[1]) {
    const specifier = /^Required package: \S+ \(via "(.*)"\)/m.exec(text)?.[1] ?? refused[1];
    return { type: "package", name: refused[1], specifier, isPeer: refused[2]?.includes("peer") ?? false, importer };
  }

  const request = (/(?:Cannot find (?:module|package)|Directory import) ['"]([^\n]+?)['"](?=[\s.]|$)/.exec(text) ??
    /^Source path: (.+)/m.exec(text))?.[1];
  if (request && !/\berror TS\d+: Cannot find module/.test(text)) {
    const by =
      /imported from |^Source path: .*(\n.*){1,12}\.pnp\.loader\.mjs/m.test(text) && !text.includes("Require stack:")
        ? "import"
        : "require";
    if (request.startsWith(".")) {
      const file = importer && posix.join(posix.dirname(importer.file), request);
      return file ? { type: "file", place: { package: importer.package, file }, by, importer } : undefined;
    }
    if (!/^(\/|file:)/.test(request)) {
      return { type: "package", name: packageNameOf(request), specifier: request, isPeer: false, importer };
    }
    return { type: "file", place: placeOf(request) ?? { file: request }, by, importer };
  }

  const unread = placeOf(/\bENOENT: no such file or directory, \w+ '([^\n]+?)'/.exec(text)?.[1]);
  return unread?.package ? { type: "file", place: unread, by: "fs", importer: place } : undefined;
}
