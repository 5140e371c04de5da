// A repository's files name its registry, and may hold its tokens. In a sandbox there is only the mirror.
import path from "node:path";
import { parse, stringify } from "yaml";
import { isRecord } from "../base/records.js";
import { MIRROR_URL } from "../model/sandbox-paths.js";

/** Not npm-shrinkwrap.json, which is published as it is. */
const LOCKFILES = ["package-lock.json", "yarn.lock", "pnpm-lock.yaml", "bun.lock"];
const TARBALL_URL = /https?:\/\/[^\s"']*?\/((?:@[\w.~-]+\/)?[\w.~-]+\/-\/)(?:@[\w.~-]+\/)?([\w.+~-]+\.tgz)/g;
const NPM_SETTING =
  /^\s*"?(\/\/|(--)?(@[^:]+:)?registry\b|_auth|_password|username|email|(https?-)?proxy|ca(file)?\b|cert\b|key\b)/i;
const YARN_SETTING = /^(npm(Registr|Scopes|Auth|AlwaysAuth|Publish)|https?(Proxy|Ca|Cert|Key)|networkSettings)/;

/** The hashes in a lockfile stay, and the manager still checks them. */
export function forTheMirror(file: string, contents: Buffer): string | Buffer {
  const name = path.posix.basename(file);
  if (LOCKFILES.includes(name)) return contents.toString().replace(TARBALL_URL, `${MIRROR_URL}$1$2`);
  if (name === ".npmrc" || name === ".yarnrc") {
    return contents
      .toString()
      .split("\n")
      .filter((line) => !NPM_SETTING.test(line))
      .join("\n");
  }
  if (name === "bunfig.toml")
    return contents.toString().replace(/^\[install\.(scopes|registry)\][^[]*|^\s*registry\s*=.*$/gm, "");
  if (name !== ".yarnrc.yml") return contents;
  const settings: unknown = parse(contents.toString(), { logLevel: "silent" });
  return stringify(
    Object.fromEntries(Object.entries(isRecord(settings) ? settings : {}).filter(([key]) => !YARN_SETTING.test(key))),
  );
}
