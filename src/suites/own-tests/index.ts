// Runs a package's own tests against the tarball. What fails is tried against the sources, and then once more.
import { posix } from "node:path";
import { distinct } from "../../base/lists.js";
import { MB } from "../../base/units.js";
import type { OwnTestsObservation } from "../../model/own-tests.js";
import type { TestResult } from "../../model/report.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { PlannedSuite, ProjectSandbox, ReadablePackage, StepResult } from "../../model/suite.js";
import { failedTestsIn } from "../../observe/test-output.js";
import type { TestCommand } from "./command.js";
import { overlayOf, type Place, RAN } from "./overlay.js";

type Test = Omit<TestResult, "suite">;

export interface OwnTests extends Place {
  command: TestCommand;
  timeoutMs: number;
  /** Set where they are those of that release. */
  ofRelease?: string;
  /** The folders of the workspace packages that it needs, by name. */
  siblings: Record<string, string>;
}

const MOST_NAMED = 30;
const OUTPUT = "/tmp/pkgtest-output";
/** The stand-ins have the tarball's types, which need not be all that the tests use. */
const ENV = { CI: "true", NO_COLOR: "1", TS_NODE_TRANSPILE_ONLY: "1" };

export function ownTestsSuite(own: OwnTests, packed: ReadablePackage, siblings: ReadablePackage[]): PlannedSuite {
  const { command, ofRelease, folder, timeoutMs } = own;
  const title = ofRelease ? `the tests of ${ofRelease}` : "the package's own tests";

  /** All that it prints is read, since a step keeps only the start and the end. */
  async function runOn(what: string, sandbox: ProjectSandbox): Promise<{ step: StepResult; failed: string[] }> {
    const script = `(${command.text}\n) >${OUTPUT} 2>&1; code=$?; cat ${OUTPUT}; exit $code`;
    const cwd = posix.join(SANDBOX_PATHS.project, folder);
    const step = await sandbox.run({
      label: `${title} against ${what}`,
      argv: ["sh", "-c", script],
      cwd,
      env: ENV,
      timeoutMs,
      withResolution: true,
    });
    const printed = step.status === "failed" ? await sandbox.readFile(OUTPUT, 16 * MB) : undefined;
    return { step, failed: failedTestsIn(String(printed ?? "")) };
  }

  async function* run(sandbox: ProjectSandbox): AsyncGenerator<Test> {
    const { unpacked, tarball, sources, unbuilt, mixed } = await overlayOf(
      packed,
      own,
      command.prefersCommonJs ? "require" : "import",
    );
    for (const sibling of siblings) {
      const home = own.siblings[sibling.manifest.name];
      const files = home === undefined ? [] : await sibling.read((file) => file !== "package.json", 64 * MB);
      await sandbox.writeFiles(
        [...files].map(([file, contents]) => ({ path: posix.join(SANDBOX_PATHS.project, home ?? "", file), contents })),
      );
    }
    await sandbox.writeFiles([...unpacked, ...tarball, { path: RAN, contents: "" }]);
    const first = await runOn("the tarball", sandbox);
    const ran = distinct(
      String((await sandbox.readFile(RAN, MB)) ?? "")
        .split("\n")
        .filter(Boolean),
    );
    const testOf = (name: string, failsWith: OwnTestsObservation["failsWith"], step = first.step): Test => ({
      ...step,
      status: "failed",
      name: ofRelease && name !== title ? `${name}, of ${ofRelease}` : name,
      observation: {
        failsWith,
        ofRelease,
        test: name === title ? undefined : name,
        mixed: failsWith === "mixed" || failsWith === "partly" ? mixed : undefined,
      } satisfies OwnTestsObservation,
    });
    if (first.step.status === "passed") {
      const note = `They ran ${ran.length} of the tarball's modules, with: ${command.text}`;
      if (ran.length === 0) return yield testOf(title, "never-loaded");
      yield { ...first.step, name: title, note };
      if (mixed.length > 0 && !ofRelease)
        yield { ...testOf(title, "partly"), name: "put the tarball in the place of every source" };
      return;
    }

    await sandbox.writeFiles(sources);
    let control = await runOn("the sources", sandbox);
    if (unbuilt.length > 0 && control.step.status === "failed" && ran.length > 0) {
      // The runner may not be able to load the sources in this way, so only a clean pass counts.
      await sandbox.writeFiles(unbuilt);
      const inPlaceOfBuild = await runOn("the sources in place of the build", sandbox);
      if (inPlaceOfBuild.step.status === "passed") control = inPlaceOfBuild;
    }
    const suspects = first.failed.filter((name) => !control.failed.includes(name));
    const isUnnamed = first.failed.length === 0;
    // A control that names no test did not get as far as running any.
    if (control.step.status === "failed" && (suspects.length === 0 || control.failed.length === 0)) {
      for (const name of isUnnamed || control.failed.length === 0 ? [title] : first.failed.slice(0, MOST_NAMED))
        yield testOf(name, "sources-too", control.step);
      return;
    }
    if (ran.length === 0) return yield testOf(title, "never-loaded");

    await sandbox.writeFiles(tarball);
    const second = await runOn("the tarball again", sandbox);
    const twice =
      isUnnamed && second.step.status === "failed" ? [title] : suspects.filter((name) => second.failed.includes(name));
    if (twice.length === 0) return yield testOf(suspects[0] ?? title, "chance");
    // A test that holds a source beside the tarball may fail because there are now two of everything.
    const isMixed = (name: string): boolean => {
      const file = /^\S+\.[cm]?[jt]sx?\b/.exec(name)?.[0];
      return file
        ? mixed.some((each) => each.endsWith(file))
        : mixed.some((each) => second.step.output.includes(`${each}:`));
    };
    const sorted = twice.toSorted((a, b) => Number(isMixed(a)) - Number(isMixed(b)));
    for (const name of sorted.slice(0, MOST_NAMED))
      yield testOf(name, isMixed(name) ? "mixed" : "tarball", second.step);
  }

  return { run };
}
