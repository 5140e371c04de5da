// A repository's files name its registry, and may hold its tokens. In a sandbox there is only the mirror.

import path from "node:path";
import { parse, stringify } from "yaml";
import { isRecord } from "../base/records.js";
import { JSR_SCOPE } from "../managers/yarn-berry.js";
import { MIRROR_URL } from "../model/sandbox-paths.js";

/** Not npm-shrinkwrap.json, which is published as it is. */
const LOCKFILES = ["package-lock.json", "yarn.lock", "pnpm-lock.yaml", "bun.lock"];
const TARBALL_URL = /https?:\/\/[^\s"']*?\/((?:@[\w.~-]+\/)?[\w.~-]+\/-\/)(?:@[\w.~-]+\/)?([\w.+~-]+\.tgz)/g;
/** The forms of GitHub Packages, cnpm and JSR. Each gives the scope, the name and the version. */
const OTHER_URLS = [
  /https?:\/\/[^\s"'/]+\/download\/(@[\w.~-]+\/)([\w.~-]+)\/(\d[\w.+-]*)\/\w+/g,
  /https?:\/\/[^\s"']*?\/(@[\w.~-]+\/)?([\w.~-]+)\/download\/(?:@[\w.~-]+\/)?\2-(\d[\w.+-]*)\.tgz(?:\?[^\s"'#,}]*)?/g,
  /https?:\/\/[^\s"'/]+\/~\/\d+\/(@jsr\/)([\w.~-]+)\/(\d[\w.+-]*)\.tgz/g,
];
/** Yarn Berry keeps a tarball's URL where that is not the usual one. Inside a patch's name it is encoded once more. */
const ARCHIVE_URL = /(::|%3A%3A)__archiveUrl(=|%3D)[^\s"#]*/g;
const NPM_SETTING =
  /^\s*"?(\/\/|(--)?(@[^:]+:)?registry\b|_auth|_password|username|email|(https?-)?proxy|ca(file)?\b|cert\b|key\b)/i;
const YARN_SETTING = /^(npm(Registr|Scopes|Auth|AlwaysAuth|Publish)|https?(Proxy|Ca|Cert|Key)|networkSettings)/;

/** The hashes in a lockfile stay, and the manager still checks them. */
export function forTheMirror(file: string, contents: Buffer): string | Buffer {
  const name = path.posix.basename(file);
  if (LOCKFILES.includes(name)) {
    const usual = contents.toString().replace(ARCHIVE_URL, "").replace(TARBALL_URL, `${MIRROR_URL}$1$2`);
    return OTHER_URLS.reduce((text, form) => text.replace(form, `${MIRROR_URL}$1$2/-/$2-$3.tgz`), usual);
  }
  if (name === ".npmrc" || name === ".yarnrc") {
    return contents
      .toString()
      .split("\n")
      .filter((line) => !NPM_SETTING.test(line))
      .join("\n");
  }
  if (name === "bunfig.toml")
    return contents.toString().replace(/^\[install\.(scopes|registry)\][^[]*|^\s*registry\s*=.*$/gm, "");
  if (name === "pnpm-workspace.yaml" && /^registr/m.test(contents.toString()))
    return stringify(without(/^registr(y|ies)$/, contents));
  return name === ".yarnrc.yml" ? stringify({ ...without(YARN_SETTING, contents), npmScopes: JSR_SCOPE }) : contents;
}

function without(keys: RegExp, yaml: Buffer): Record<string, unknown> {
  const settings: unknown = parse(yaml.toString(), { logLevel: "silent" });
  return Object.fromEntries(Object.entries(isRecord(settings) ? settings : {}).filter(([key]) => !keys.test(key)));
}
