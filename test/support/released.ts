// The files that a release wrote. See test/released/README.md.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { folderWith, ROOT } from "./cli.js";

const WRITTEN_IN = "/tmp/pkgtest-released";

export const RELEASES = ["c887e28", "b257409"];

/** Here and below, a name starts with its release, as in `c887e28/schema.json`. */
export const released = (...names) => path.join(ROOT, "test/released", ...names);
export const readReleased = (name) => JSON.parse(fs.readFileSync(released(name), "utf8"));

/** A copy of one of its folders, removed when the test ends. */
export function copyOfReleased(name) {
  const folder = folderWith();
  fs.cpSync(released(name), folder, { recursive: true });
  return folder;
}

const sha256 = (text) => createHash("sha256").update(text).digest("hex");

/** A copy of a package, and the variables under which it has the trust record and kept project that the release made. */
export function withReleasedState(release, name) {
  const folder = copyOfReleased(`${release}/packages/${name}`);
  const home = folderWith();
  const carryOver = (nameFor) =>
    fs.cpSync(
      released(release, "state", nameFor(`${WRITTEN_IN}/${name}`)),
      path.join(home, "pkgtest", nameFor(folder)),
      {
        recursive: true,
      },
    );
  carryOver((cwd) => `trust/${sha256(cwd)}.json`);
  if (name === "kept") carryOver((cwd) => `kept/pkgtest-kept-${sha256(`${cwd}\0kept-pkg`).slice(0, 12)}-node22-npm`);
  return { folder, env: { XDG_STATE_HOME: home } };
}

/** A copy of a package with the programs of `api/` beside it, and the built pkgtest in its node_modules. */
export function withReleasedPrograms(release, name) {
  const folder = copyOfReleased(`${release}/packages/${name}`);
  fs.cpSync(released(release, "api"), path.join(folder, "api"), { recursive: true });
  fs.mkdirSync(path.join(folder, "node_modules"));
  fs.symlinkSync(ROOT, path.join(folder, "node_modules/pkgtest-sandbox"), "junction");
  return folder;
}

/** The fields of the released JSON, each with its type, that `now` has nowhere: `.projects[].id: string`. */
export function lostFields(then, now) {
  const present = new Set(fieldsOf(now));
  return [...new Set(fieldsOf(then))].filter((field) => !present.has(field));
}

function fieldsOf(value, at = "") {
  if (Array.isArray(value)) return [`${at}: array`, ...value.flatMap((item) => fieldsOf(item, `${at}[]`))];
  if (value === null || typeof value !== "object") return [`${at}: ${value === null ? "null" : typeof value}`];
  return [`${at}: object`, ...Object.entries(value).flatMap(([key, each]) => fieldsOf(each, `${at}.${key}`))];
}

/** What a program would act on in each finding, without its words. */
export const verdictsOf = ({ findings }) =>
  findings.map(({ severity, kind, projects }) => `${severity} ${kind} in ${projects.toSorted().join(", ")}`).sort();
