// Writes src/model/node-features.json from MDN's compatibility data (CC0). With --check it fails if that file is out of date.
import fs from "node:fs";
import { createRequire } from "node:module";
import semver from "semver";

const FILE = new URL("../src/model/node-features.json", import.meta.url);
const { javascript, api } = createRequire(import.meta.url)("@mdn/browser-compat-data");
/** Of the web's globals, those that code for Node uses too. The lack of any other says that code is meant for a browser. */
const WEB_GLOBALS =
  "fetch Blob File ReadableStream TransformStream Headers Request Response FormData structuredClone crypto URLPattern".split(
    " ",
  );
const ON_ANY_VALUE = ["Array", "String"];

/** The Nodes that have a feature with no flag, as a range. Undefined where all that pkgtest runs have it, or none. */
function rangeOf(feature) {
  const spans = [feature?.__compat?.support.nodejs ?? []]
    .flat()
    .filter((span) => semver.valid(span.version_added) && !span.flags && !span.alternative_name && !span.prefix)
    .filter((span) => !/^Available as a part of/.test([span.notes].flat()[0]))
    .map(({ version_added: from, version_removed: to }) => `>=${from}${to ? ` <${to}` : ""}`);
  const range = spans.join(" || ");
  return range && semver.satisfies("999.0.0", range) && !semver.satisfies("16.0.0", range) ? range : undefined;
}

const membersOf = (feature) => Object.entries(feature).filter(([name]) => /^[a-z]\w*$/.test(name));
const table = (rows) =>
  Object.fromEntries(rows.map(([name, feature]) => [name, rangeOf(feature)]).filter(([, range]) => range));
const isStatic = (owner, name, { __compat }) =>
  [__compat?.spec_url].flat().join().toLowerCase().includes(`#sec-${owner}.${name}`.toLowerCase());

const builtIns = Object.entries(javascript.builtins);
const features = {
  globals: table([
    ...builtIns.filter(([name]) => /^[A-Z]/.test(name)),
    ...WEB_GLOBALS.map((name) => [name, api[name]]),
  ]),
  methods: table(
    builtIns.flatMap(([owner, feature]) =>
      membersOf(feature).flatMap(([name, member]) => {
        if (isStatic(owner, name, member)) return [[`${owner}.${name}`, member]];
        return ON_ANY_VALUE.includes(owner) && !name.includes("_") ? [[name, member]] : [];
      }),
    ),
  ),
};

const text = `${JSON.stringify(features, null, 2)}\n`;
if (!process.argv.includes("--check")) fs.writeFileSync(FILE, text);
else if (fs.readFileSync(FILE, "utf8") !== text) {
  console.error("src/model/node-features.json is out of date. Run: node scripts/write-node-features.mjs");
  process.exitCode = 1;
}
