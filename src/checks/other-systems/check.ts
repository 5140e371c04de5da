// What would go wrong on systems that the sandbox is not: Windows, macOS, other processors and older Linux.
import valid from "semver/functions/valid.js";
import * as z from "zod";
import { PkgtestError } from "../../base/errors.js";
import type { Cause, Failure, ReviewedCause } from "../../causes/cause.js";
import { dependenciesOf } from "../../model/dependencies.js";
import { installScriptsOf } from "../../model/install-scripts.js";
import { rulesOut } from "../../model/platform-list.js";
import type { PackageFacts, ProjectResult } from "../../model/report.js";
import { type PlannedSuite, type SuiteContext, withoutCommand } from "../../model/suite.js";
import { clip } from "../../model/words.js";
import { probeFile } from "../../runners/probe-file.js";
import { defineCheck } from "../check.js";
import { FOR_TESTS } from "../shared/file-kinds.js";
import { runProbe } from "../shared/run-probe.js";
import type { AddonsJob } from "./addons.probe.js";
import { unportableNames } from "./file-names.js";
import { whyWindowsFails } from "./windows-scripts.js";

const observation = z.union([
  z.object({ unpublished: z.string(), version: z.string() }),
  z.object({ addon: z.string(), glibc: z.string() }),
]);

/** By the word in a platform package's name. */
const SYSTEMS: Record<string, string> = {
  darwin: "macOS",
  macos: "macOS",
  linux: "Linux",
  linuxmusl: "Linux with musl",
  win32: "Windows",
  windows: "Windows",
  freebsd: "FreeBSD",
  openbsd: "OpenBSD",
  android: "Android",
  sunos: "Solaris",
  aix: "AIX",
  wasm32: "WebAssembly",
};
const FOR_A_PLATFORM = new RegExp(`\\b(${Object.keys(SYSTEMS).join("|")})\\b`);
/** What the official builds of Node 18 and later need. */
const NODE_GLIBC_MINOR = 28;

export const otherSystemsCheck = defineCheck({
  name: "other-systems",
  suite: "exports",
  order: 1,
  kinds: { "breaks-other-system": "fails on another system" },
  shapes: { observation },
  plan,
  explain: (failure) => [explain(failure)],
  errorsOf: (test) => [JSON.stringify(test.observation)],
  review,
});

async function plan({ project, packed, findVersion }: SuiteContext): Promise<PlannedSuite | undefined> {
  const { manifest, files, siblings } = packed;
  const ofPlatforms = dependenciesOf(manifest).filter(
    ({ name, field }) => field === "optionalDependencies" && FOR_A_PLATFORM.test(name),
  );
  const job: AddonsJob = {
    packageName: manifest.name,
    files: files.filter((file) => file.endsWith(".node") && !FOR_TESTS.test(file)),
    platformPackages: ofPlatforms.map(({ name }) => name),
  };
  if (!project.isMain || job.files.length + ofPlatforms.length === 0) return undefined;
  const pinned = ofPlatforms.filter(
    ({ name, range }) => valid(range) && !siblings.some((each) => each.manifest.name === name),
  );
  // Offline, nothing is known of a package that no install here asks for.
  const published = await Promise.all(
    pinned.map(({ name, range }) => findVersion(name, range).then(Boolean, () => undefined)),
  );
  return {
    files: [await probeFile("addons")],
    async *run(sandbox) {
      for (const [index, { name, range }] of pinned.entries()) {
        const status = published[index] === undefined ? "skipped" : published[index] ? "passed" : "failed";
        const seen = { unpublished: name, version: range };
        yield {
          ...withoutCommand(sandbox, status),
          name: `find ${name} on the registry`,
          observation: status === "failed" ? seen : undefined,
        };
      }
      const { step, records } = await runProbe(sandbox, "addons", { label: "addons", job });
      if (!records.at(-1)?.done)
        throw new PkgtestError(
          `Node could not read the package's addons: ${step.output.trim().slice(-600)}`,
          "Run again.",
        );
      for (const { file, glibc } of records.slice(0, -1)) {
        const seen = { addon: String(file), glibc: String(glibc) };
        const status = Number(seen.glibc.split(".")[1]) > NODE_GLIBC_MINOR ? "failed" : "passed";
        yield { ...withoutCommand(sandbox, status), name: `${seen.addon} runs where Node does`, observation: seen };
      }
    },
  };
}

function explain({ test }: Failure): Cause {
  const seen = test.observation as z.output<typeof observation>;
  const base = { kind: "breaks-other-system", level: "warning" } as const;
  if ("unpublished" in seen) {
    return {
      ...base,
      fault: `unpublished ${seen.unpublished}`,
      group: "unpublished platform packages",
      audience: { breaks: SYSTEMS[FOR_A_PLATFORM.exec(seen.unpublished)?.[0] ?? ""] ?? "" },
      item: `${seen.unpublished}@${seen.version}`,
      message: (names) =>
        `the registry does not have ${names}, so an install on that platform succeeds without its binary`,
      fix: "publish the platform packages first; if your registry is a mirror, check that it has them",
    };
  }
  return {
    ...base,
    fault: `glibc ${seen.addon}`,
    group: `glibc ${seen.glibc}`,
    audience: { breaks: `Linux with a glibc before ${seen.glibc}` },
    item: seen.addon,
    message: (files) =>
      `glibc ${seen.glibc} is needed by ${files}, where Node itself runs with 2.${NODE_GLIBC_MINOR}, as on RHEL 8 and Debian 10`,
    fix: "build it in an older image, such as manylinux_2_28, or cross-compile against an older glibc",
  };
}

function review({ manifest, files }: PackageFacts, projects: ProjectResult[]): ReviewedCause[] {
  if (!projects.some(({ builtIn }) => builtIn)) return [];
  const systems = { windows: !rulesOut(manifest.os, "win32"), macOs: !rulesOut(manifest.os, "darwin") };
  const scripts = Object.entries(systems.windows ? installScriptsOf(manifest, false) : {});
  const ofScripts = scripts.flatMap(([stage, script]): ReviewedCause[] => {
    const why = whyWindowsFails(script, manifest);
    if (!why) return [];
    return [
      {
        kind: "breaks-other-system",
        fault: `script for Windows ${stage}`,
        audience: { breaks: "Windows, wherever install scripts run" },
        message: `the ${stage} script (${clip(script, 100)}) fails the install on Windows: ${why}`,
        fix: 'do that work in a Node script; move it to "prepare" if it is for development; or rule Windows out with "os": ["!win32"]',
        projects: [],
      },
    ];
  });
  return [...ofScripts, ...unportableNames(files, systems)];
}
